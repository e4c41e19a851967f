"""The words that people write for one of a key's choices."""

import re

_ORIENTATIONS = {"vertical-vessel": "vertical vert upright standing", "horizontal-vessel": "horizontal horiz lying"}
_OTHER_WORDS = {
    "vertical-vessel": "column tower verticalcylinder verticaldrum uprightvessel vesselvertical",
    "horizontal-vessel": "bullet horizontalcylinder horizontaldrum lyingvessel vesselhorizontal",
    "box": "rectangular cuboid",
    "sphere": "spherical",
    "exchanger": "heatexchanger shellandtube shelltube",
    "air-cooler": "finfan aircooled",
}
_MEANINGS = {
    word: choice for words in (_ORIENTATIONS, _OTHER_WORDS) for choice in words for word in words[choice].split()
}


def _squashed(text: str) -> str:
    return re.sub(r"[\s_.,&()–-]", "", text.lower())


def chosen(text: str, choices: tuple[object, ...]) -> str:
    """In any case and spacing. Text that is none of them comes back as it is."""
    word = _squashed(text)
    return next((str(each) for each in choices if _squashed(str(each)) == word or _MEANINGS.get(word) == each), text)


def is_orientation(value: object) -> bool:
    """Whether it only tells if something stands or lies."""
    return isinstance(value, str) and any(_squashed(value) in words.split() for words in _ORIENTATIONS.values())

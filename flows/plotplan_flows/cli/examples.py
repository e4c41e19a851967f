"""The bundled plants."""

from difflib import get_close_matches
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path

from plotplan.errors import InputError


def bundled() -> dict[str, Traversable]:
    plants = (file for file in files("plotplan.configs").iterdir() if file.name.endswith(".yaml"))
    return {file.name.removesuffix(".yaml"): file for file in sorted(plants, key=lambda file: file.name)}


def description(example: Traversable) -> str:
    """The first sentence of the comment that opens it."""
    first_line = example.read_text(encoding="utf-8").partition("\n")[0]
    return first_line.removeprefix("#").strip().partition(". ")[0].removesuffix(".")


def copy_example(name: str, folder: Path) -> Path:
    examples = bundled()
    example = examples.get(name.removesuffix(".yaml"))
    if example is None:
        hint = "".join(f" Did you mean {near}?" for near in get_close_matches(name, examples, n=1))
        raise InputError(f"There is no example {name}.{hint} The examples are: {', '.join(examples)}.")
    target = folder / example.name
    if target.exists():
        raise InputError(f"{target} exists already, and is left as it is. Name another folder.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with target.open("xb") as copy:
            copy.write(example.read_bytes())
    except OSError as error:
        raise InputError(f"{target}: cannot be written: {error.strerror}") from None
    return target

"""The bundled plants."""

import re
from difflib import get_close_matches
from importlib.resources import files
from importlib.resources.abc import Traversable
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

from plotplan.errors import InputError


def bundled() -> dict[str, Traversable]:
    plants = (file for file in files("plotplan.configs").iterdir() if file.name.endswith((".yaml", ".xlsx")))
    return {Path(file.name).stem: file for file in sorted(plants, key=lambda file: file.name)}


def description(example: Traversable) -> str:
    """The first sentence of the comment that opens it, or a workbook's title."""
    if example.name.endswith(".xlsx"):
        with ZipFile(BytesIO(example.read_bytes())) as parts:
            return "".join(re.findall("<dc:title>(.*)</dc:title>", parts.read("docProps/core.xml").decode()))
    first_line = example.read_text(encoding="utf-8").partition("\n")[0]
    return first_line.removeprefix("#").strip().partition(". ")[0].removesuffix(".")


def copy_example(name: str, folder: Path) -> list[Path]:
    """The plant, and its drawing if it has one."""
    examples, stem = bundled(), name.removesuffix(".yaml").removesuffix(".xlsx")
    if stem not in examples:
        hint = "".join(f" Did you mean {near}?" for near in get_close_matches(name, examples, n=1))
        raise InputError(f"There is no example {name}.{hint} The examples are: {', '.join(examples)}.")
    sources = examples[stem], files("plotplan.configs") / f"{stem}.dxf"
    copies = {folder / source.name: source for source in sources if source.is_file()}
    for target in copies:
        if target.exists():
            raise InputError(f"{target} exists already, and is left as it is. Name another folder.")
    for target, source in copies.items():
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with target.open("xb") as copy:
                copy.write(source.read_bytes())
        except OSError as error:
            raise InputError(f"{target}: cannot be written: {error.strerror}") from None
    return [*copies]

"""This checkout, and others that a benchmark runs beside it."""

import argparse
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parents[1]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--beside", nargs="+", type=lambda text: Path(text).resolve(), default=[], help="checkouts, each with a .venv"
    )
    parser.add_argument("--seeds", type=int, default=5)


def program(checkout: Path, name: str) -> Path:
    return (Path(sys.executable).parent if checkout == HERE else checkout / ".venv" / "bin") / name

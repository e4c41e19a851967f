"""Keeps text in a CSV file from becoming a formula when a spreadsheet opens it."""

_RISKY_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def guard(text: str) -> str:
    return "'" + text if text.startswith(_RISKY_STARTS) else text


def unguard(cell: str) -> str:
    """The inverse of `guard`. An apostrophe that `guard` cannot have put there belongs to the text."""
    return cell[1:] if cell.startswith("'") and cell.startswith(_RISKY_STARTS, 1) else cell

"""What a single cell of a table says: a number, a missing value, or a unit of time."""

import re
from typing import TypeAlias

Cell: TypeAlias = str | float

_DIGITS = r"(?:\d+(?:[.,]\d*)?|[.,]\d+|\d{1,3}(?:[.,'’\s]\d{3})+(?:[.,]\d*)?)"
NUMBER = re.compile(rf"[-+−]?{_DIGITS}(?:[eE][-+−]?\d+)?", re.ASCII)
THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
MISSING = re.compile(r"nan|n/?a|#n/a|null|none|[-–—]+", re.IGNORECASE)
# Not a number, but meant as one, and so not a heading: "0.5x", "inf", "#DIV/0!".
BROKEN = re.compile(r"(?!\d+\.\d+\.\d\d+)[-+<>~]?\d*[.,]\d\S*(?<!M)|[-+]?inf|#[A-Z/0]+[!?]")
SECONDS = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], 1.0),
    **dict.fromkeys(["ms", "msec", "millisecond", "milliseconds"], 1e-3),
    **dict.fromkeys(["us", "µs", "μs", "usec", "microsecond", "microseconds"], 1e-6),
    **dict.fromkeys(["ns", "nanoseconds"], 1e-9),
    **dict.fromkeys(["min", "mins", "minute", "minutes"], 60.0),
    **dict.fromkeys(["h", "hr", "hour", "hours"], 3600.0),
}
_UNITS = "|".join(sorted(SECONDS, key=len, reverse=True))
TIMED = re.compile(rf"({NUMBER.pattern}) ?({_UNITS})")
_ENCLOSED = re.compile(rf"[(\[{{]\s*(?:in\s+)?({_UNITS})\.?\s*[)\]}}]", re.IGNORECASE)
_TRAILING = re.compile(rf"(?:^|(?<![\d\s])[\s_/,.:=-]+(?:in[\s_])?)({_UNITS})\.?$", re.IGNORECASE)


def is_number(cell: Cell) -> bool:
    """Whether a cell is a number, with either decimal mark."""
    return isinstance(cell, float) or bool(NUMBER.fullmatch(cell))


def is_value(cell: Cell) -> bool:
    """Whether a cell stands where a number should, even if it is missing or mistyped."""
    return is_number(cell) or any(form.fullmatch(str(cell)) for form in (MISSING, BROKEN, TIMED))


def strip_unit(cells: list[Cell]) -> tuple[list[Cell], float | None]:
    """For a column of cells such as "0.5 ms": bare numbers wherever the unit is the first one's."""
    first = TIMED.fullmatch(str(next((cell for cell in cells if cell != ""), "")))
    if not first:
        return cells, None
    bare: list[Cell] = []
    for cell in cells:
        found = TIMED.fullmatch(str(cell))
        if found and found[2] == first[2]:
            bare.append(found[1])
        elif is_number(cell):  # marked, so that it is reported and not taken to have the unit
            bare.append(f"{cell} (no {first[2]})")
        else:
            bare.append(cell)
    return bare, SECONDS[first[2]]


def split_unit(heading: str) -> tuple[str, float | None]:
    """A heading without its unit of time, in lower case, and that unit in seconds if it has one."""
    found = _ENCLOSED.search(heading) or _TRAILING.search(heading)
    bare = heading[: found.start()] + heading[found.end() :] if found else heading
    return " ".join(bare.lower().split()), SECONDS[found[1].lower()] if found else None


def decimal_mark(cells: list[Cell], default: str | None) -> str | None:
    """The decimal mark of a column. "1,234" proves nothing, so `default` may have to decide."""
    marked = [c for c in cells if isinstance(c, str) and ("," in c or "." in c) and is_number(c)]
    # Where commas are the likely decimal mark, "1.234" among whole numbers is in doubt.
    doubt = default == "," and any(isinstance(c, str) and c.isdigit() for c in cells)
    if not any("," in cell for cell in marked):
        return None if doubt and all(map(THOUSANDS.fullmatch, marked)) else "."
    for cell in marked:
        mark = cell[max(cell.rfind("."), cell.rfind(","))]
        if not THOUSANDS.fullmatch(cell):
            return mark if cell.count(mark) == 1 else ",."[mark == ","]
    return default


def to_number(cell: Cell, decimal: str) -> float | None:
    """The value of a cell, or None if it is not a number under that decimal mark."""
    if isinstance(cell, float):
        return cell
    if not NUMBER.fullmatch(cell):
        return None
    if decimal == "." and cell.replace(".", "", 1).isdigit():
        return float(cell)
    other = ",."[decimal == ","]
    whole, _, fraction = re.sub(r"['’\s]", "", cell).replace("−", "-").partition(decimal)
    if other in whole and not re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}([{other}]\d{{3}})+", whole):
        return None
    try:
        return float(whole.replace(other, "") + (f".{fraction}" if fraction else ""))
    except ValueError:
        return None

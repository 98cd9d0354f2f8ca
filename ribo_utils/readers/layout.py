"""Telling the rows of a table apart: titles, the heading, a row of units, the data, a footer."""

import itertools
import re
from collections import Counter
from typing import NamedTuple

from .cells import SECONDS, Cell, is_number, is_value, split_unit
from .files import tell
from .grids import Grid, Row

KEYWORD = re.compile(r"(?i)time|dwell|duration|wait|count|cent(re|er)|bin|codon|trna")
PLAIN_HEADING = re.compile(r"(dwell[ _]?)?(time|dwell|duration)|lifetime|d?t|tau|τ")
SUMMARY = re.compile(
    r"(?i)(mean|average|avg|median|(grand )?total|sum|sd|std|stdev|sem|min|max|count|n)\b"
)
STATED_UNIT = re.compile(
    r"(?i)(?:units?|(?:dwells?|times?|durations?|values)(?: are)? in)\W+(\w+)\W*$"
)
DWELL_TITLE = re.compile(r"(?i).*(dwell|wait|lifetime|duration).*\D")
TOP = 500  # rows in which a heading is sought


class Layout(NamedTuple):
    """The headings (perhaps none), the data, and any unit of time that the lines above state."""

    headings: list[str]
    data: list[Row]
    unit: float | None


def _has_value(cells: list[Cell]) -> bool:
    return any(map(is_value, cells))


def _only_values(cells: list[Cell]) -> bool:
    return all(is_value(cell) for cell in cells if cell != "")


def _has_keyword(cells: list[Cell]) -> bool:
    return any(KEYWORD.search(str(cell)) for cell in cells)


def _with_units_merged(rows: list[Row]) -> list[Row]:
    """Fold a row of units into the row of text above it."""
    for at, ((number, names), (_, cells)) in enumerate(itertools.pairwise(rows[:TOP])):
        units = [str(cell).strip("()[]-– ") for cell in cells]
        timed = any(unit.lower() in SECONDS for unit in units) and not _has_value([*units])
        if (timed or not any(units)) and not _has_value(names) and len(names) >= len(units):
            pairs = itertools.zip_longest(map(str, names), units, fillvalue="")
            merged: list[Cell] = [
                f"{a} ({b})" if b.lower() in SECONDS and not split_unit(a)[1] else a
                for a, b in pairs
            ]
            return [*rows[:at], (number, merged), *rows[at + 2 :]]
    return rows


def _heading_row(top: list[list[Cell]]) -> int | None:
    """Of the rows of text with data right below them, the one most like a heading."""
    if len(top) > 1 and top[0] == ["", "0"] and top[1][0] == "0":
        return 0  # pandas writes this above an index and an unnamed column
    last = next((i for i, cells in enumerate(top) if _only_values(cells)), len(top) - 1)

    def among_data(i: int) -> bool:
        alike = i > 0 and [*map(is_value, top[i - 1])] == [*map(is_value, top[i + 1])]
        return alike and last == len(top) - 1 and not _has_keyword(top[i])

    found = [
        i
        for i in range(last)
        if _has_value(top[i + 1]) and not _has_value(top[i]) and not among_data(i)
    ]
    if not found:
        return None
    best = max(found, key=lambda i: (len(top[i]) - top[i].count(""), _has_keyword(top[i]), -i))
    # Text right under what is plainly the heading is a first row with a bad or missing number.
    above = top[best - 1]
    if (
        best
        and not _has_keyword(top[best])
        and len(above) >= len(top[best])
        and not _has_value(above)
    ):
        plain = any(PLAIN_HEADING.fullmatch(split_unit(str(cell))[0]) for cell in above)
        if plain or (len(above) > 1 and all(above) and _has_keyword(above[1:])):
            return best - 1
    return best


def _first_data_row(place: str, rows: list[Row]) -> int:
    """Where the data begin in a table without headings, after any lines such as "buffer,2"."""
    first = next((i for i, (_, cells) in enumerate(rows) if _has_value(cells)), len(rows))
    top = [cells for _, cells in rows[first : first + TOP]]
    notes = len([*itertools.takewhile(lambda cells: cells[0] and not is_value(cells[0]), top)])
    if 0 < 2 * notes < len(top) and all(map(_only_values, top[notes:])):
        tell(
            f"In {place}, the rows above row {rows[first + notes][0]} are notes, and are left out."
        )
        return first + notes
    return first


def _without_footer(place: str, rows: list[Row]) -> list[Row]:
    """Drop closing rows that summarise the data, or that are text set apart from them."""

    def summarises(cells: list[Cell]) -> bool:
        return any(SUMMARY.match(str(cell)) for cell in cells)

    end = len(rows)
    for at in range(len(rows) - 1, max(len(rows) - 30, 0), -1):
        number, cells = rows[at]
        if summarises(cells) and not summarises(rows[0][1]):
            end = at
        elif _has_value(cells):
            break
        elif number > rows[at - 1][0] + 1:
            end = at
    if end < len(rows):
        tell(f"In {place}, the rows from {rows[end][0]} on are a footer, and are left out.")
    return rows[:end]


def lay_out(grid: Grid) -> Layout:
    """Find the headings and the data in a grid."""
    rows = _with_units_merged(grid.rows)
    at = _heading_row([cells for _, cells in rows[:TOP]])
    first, headings = (
        (_first_data_row(grid.place, rows), []) if at is None else (at + 1, rows[at][1])
    )
    if not (data := _without_footer(grid.place, rows[first:])):
        return Layout([], [], None)
    width = Counter(len(cells) for _, cells in data[:TOP]).most_common(1)[0][0]
    if len(headings) == width - 1 > 0 and [c[0] for _, c in data[:3]] == ["1", "2", "3"]:
        headings.insert(0, "")  # R gives its row numbers no heading
    elif len(headings) == 1 < width and len(data) > 1:
        headings = []  # a title
    comments = [cells for number, cells in grid.comments if number < data[0][0]]
    if not headings and comments and len(comments[-1]) == max(width, len(data[0][1])):
        headings = comments[-1]
    if hidden := [
        n
        for n, cells in grid.comments
        if n >= data[0][0] - 1 and len(cells) > 1 and is_number(cells[1])
    ]:
        tell(
            f"In {grid.place}, {len(hidden)} row(s) of numbers are comments, from row {hidden[0]}."
        )

    preamble = comments + [cells for _, cells in rows[:first] if cells is not headings]
    above = [" ".join(map(str, cells))[:200] for cells in preamble]
    stated = [m[1].lower() for m in map(STATED_UNIT.search, above) if m and m[1].lower() in SECONDS]
    titles = [line for line in above if DWELL_TITLE.fullmatch(line)] if headings else above
    title_unit = split_unit(titles[-1])[1] if titles else None
    return Layout([*map(str, headings)], data, SECONDS[stated[0]] if stated else title_unit)

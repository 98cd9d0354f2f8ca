"""From rows of cells to named columns of numbers."""

import itertools
import math
import unicodedata
from dataclasses import dataclass

from .cells import (
    MISSING,
    THOUSANDS,
    Cell,
    decimal_mark,
    is_number,
    split_unit,
    strip_unit,
    to_number,
)
from .files import Source, tell
from .grids import Grid, read_grids
from .layout import lay_out


@dataclass(frozen=True)
class Column:
    """One column: its heading (empty if it has none), and its cell in each numbered row."""

    place: str
    index: int
    heading: str
    rows: list[int]
    cells: list[Cell]
    decimal: str | None
    unit: float | None

    @property
    def label(self) -> str:
        """What to pass as `column=`."""
        return repr(self.heading or self.index)

    @property
    def numeric(self) -> bool:
        """Whether at least half of the entries are numbers."""
        entries = (c for c in self.cells if c != "" and not MISSING.fullmatch(str(c)))
        flags = [*map(is_number, itertools.islice(entries, 200))]
        return any(flags) and 2 * sum(flags) >= len(flags)

    def error(self, at: int, trouble: str) -> ValueError:
        """An error about the cell at position `at`."""
        where = f"{self.place}, row {self.rows[at]}, column {self.label}"
        return ValueError(f"In {where}: {self.cells[at]!r} {trouble}.")

    def numbers(self, positions: list[int]) -> list[float]:
        """The cells at `positions`, which must be finite numbers from zero up."""
        values = []
        for at in positions:
            cell = self.cells[at]
            if not self.decimal and THOUSANDS.fullmatch(str(cell)):
                raise self.error(
                    at, "could have a decimal or a thousands mark. Pass decimal=',' or '.'"
                )
            value = to_number(cell, self.decimal or ".")
            if value is None:
                raise self.error(at, "is not a number. Correct or delete it")
            if not 0 <= value < math.inf:
                raise self.error(at, "is negative or infinite. Correct or delete it")
            values.append(value)
        return values


def _columns(grid: Grid, decimal: str | None, pairs: bool) -> list[Column]:
    headings, data, stated = lay_out(grid)
    if len(data) == 1 and len(headings) <= 1 and not pairs:  # a list written across the page
        data = [(data[0][0], [cell]) for cell in data[0][1]]
    width = max((len(cells) for _, cells in data), default=0)
    if width * len(data) > 10**8:
        raise ValueError(
            f"{grid.place} spans {len(data):,} rows and {width:,} columns. Keep only those needed."
        )
    if headings and len(data[0][1]) <= len(headings) < width:
        for number, cells in data:
            if len(cells) > len(headings) and is_number(cells[len(headings)]):
                raise ValueError(f"In {grid.place}, row {number} has more numbers than headings.")
    numbers, columns = [number for number, _ in data], []
    for index, heading in enumerate(headings + [""] * (width - len(headings))):
        cells, unit = strip_unit([row[index] if index < len(row) else "" for _, row in data])
        unit = unit or split_unit(heading)[1] or stated
        mark = decimal or decimal_mark(cells, grid.decimal)
        columns.append(Column(grid.place, index, heading, numbers, cells, mark, unit))
    return columns


def read_columns(
    source: Source, sheet: str | int | None, decimal: str | None, *, pairs: bool
) -> tuple[str, list[list[Column]]]:
    """The file's name, and the columns of each sheet that holds numbers."""
    name, grids = read_grids(source, sheet, decimal, pairs=pairs)
    tables = [(grid, _columns(grid, decimal, pairs)) for grid in grids if grid.rows]
    usable = [columns for _, columns in tables if any(column.numeric for column in columns)]
    if not usable:
        for _, columns in tables:
            for column in columns[:1]:
                column.numbers(filled(column))
        raise ValueError(
            f"{name} holds no column of numbers. Put bare numbers in the cells, and units in "
            "the heading."
        )
    for grid, columns in tables:
        if not any(columns is kept for kept in usable):
            tell(f"{grid.place} holds no column of numbers, and is left out.")
    return name, usable


def filled(*columns: Column) -> list[int]:
    """The positions at which any of `columns` has an entry."""
    return [at for at in range(len(columns[0].cells)) if any(c.cells[at] != "" for c in columns)]


def pick(columns: list[Column], wanted: str | int) -> Column | None:
    """The column with a heading, matched loosely if need be, or at a position counted from 0."""
    text = unicodedata.normalize("NFKC", str(wanted))
    for matches in (
        lambda c: not isinstance(wanted, str) and c.index == wanted,
        lambda c: c.heading == text,
        lambda c: c.heading.lower().split() == text.lower().split(),
        lambda c: c.heading and split_unit(c.heading)[0] == " ".join(text.lower().split()),
    ):
        if len(found := [column for column in columns if matches(column)]) > 1:
            positions = " or ".join(f"column={column.index}" for column in found)
            raise ValueError(
                f"In {found[0].place}, several columns are called {text!r}. Pass {positions}."
            )
        if found:
            return found[0]
    return None


def only(
    columns: list[Column], candidates: list[Column], what: str, wanted: str | int | None = None
) -> Column:
    """The column that was asked for, or else the single candidate; an error lists the choices."""
    if wanted is None:
        chosen = candidates[0] if len(candidates) == 1 else None
        trouble, offered = f"it is not clear which column holds the {what}", candidates or columns
    else:
        chosen = pick(columns, wanted)
        trouble, offered = f"there is no column {wanted!r}", columns
    if chosen:
        return chosen
    choices = ", ".join(c.label for c in offered)
    raise ValueError(f"In {columns[0].place}, {trouble}. Pass column= one of: {choices}.")

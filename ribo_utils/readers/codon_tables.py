"""Tables with a number for each codon: its mean time, or the tRNAs that read it."""

import re

from .._genetic_code import TRIPLET, as_codon
from .cells import MISSING
from .columns import Column, filled, only, read_columns
from .dwells import in_seconds
from .files import Source, tell


def _triplets(cell: object) -> list[str]:
    words = [word for word in re.split(r"[\s,;/|+]+", str(cell)) if word]
    return [as_codon(word) for word in words] if all(map(TRIPLET.fullmatch, words)) else []


def _codon_table(
    path: Source, column: str | int | None, sheet: str | int | None, decimal: str | None
) -> tuple[Column, Column, list[int]]:
    """The column of codons, the column of numbers, and the rows in use."""
    name, sheets = read_columns(path, sheet, decimal, pairs=True)
    if len(sheets) > 1:
        raise ValueError(f"Pass sheet= to choose among: {'; '.join(s[0].place for s in sheets)}.")
    columns = sheets[0]
    found = [
        c for c in columns if 2 * sum(bool(_triplets(cell)) for cell in c.cells) > len(c.cells)
    ]
    found = [c for c in found if "anti" not in c.heading.lower()]
    if len(found) != 1:
        raise ValueError(
            f"{name} needs one column of codons, and has {len(found)}. Head any anticodons as such."
        )
    codons, values = found[0], only(columns, [c for c in columns if c.numeric], "values", column)
    if _triplets(codons.heading):
        raise ValueError(
            f"In {name}, row {codons.rows[0] - 1} has no number. Correct or delete it."
        )
    positions = filled(codons, values)
    for at in positions:
        if not _triplets(codons.cells[at]):
            raise codons.error(at, "is not a codon. Use three of the letters A, C, G and U or T")
    return codons, values, positions


def read_codon_times(
    path: Source,
    column: str | int | None = None,
    sheet: str | int | None = None,
    unit: str | float | None = None,
    *,
    decimal: str | None = None,
) -> dict[str, float]:
    """Mean seconds by codon, from a column of codons and one of times; see `read_dwells`."""
    codons, values, positions = _codon_table(path, column, sheet, decimal)
    table: dict[str, float] = {}
    for at, time in zip(positions, in_seconds(values, positions, unit).tolist(), strict=True):
        for codon in _triplets(codons.cells[at]):
            if table.setdefault(codon, time) != time:
                raise codons.error(at, "already has another time. Keep one row for each codon")
    return table


def read_trna_supply(
    path: Source,
    column: str | int | None = None,
    sheet: str | int | None = None,
    *,
    decimal: str | None = None,
) -> dict[str, float]:
    """The total amount of tRNA that reads each codon.

    The table has a row per tRNA, with the codons that it reads, such as "GCU GCA", and its amount.
    """
    codons, values, positions = _codon_table(path, column, sheet, decimal)
    blank = [
        at for at in positions if values.cells[at] == "" or MISSING.fullmatch(str(values.cells[at]))
    ]
    if blank:
        rows = ", ".join(f"{values.rows[at]} ({codons.cells[at]})" for at in blank)
        tell(f"In {values.place}, these rows give no amount and add nothing to the supply: {rows}.")
    positions = sorted(set(positions) - set(blank))
    supply: dict[str, float] = {}
    for at, amount in zip(positions, values.numbers(positions), strict=True):
        for codon in dict.fromkeys(_triplets(codons.cells[at])):
            supply[codon] = supply.get(codon, 0.0) + amount
    return supply

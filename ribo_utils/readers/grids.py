"""From a text file or a workbook to numbered rows of cells."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple

from .. import _checks
from .cells import Cell, is_number, is_value
from .files import LIMIT, Source, decode, load, too_large

Row = tuple[int, list[Cell]]
COMMENT = re.compile(r'\s*"?(#+|%|//)\s*')
SAMPLE = 2000  # lines that decide the delimiter


class Grid(NamedTuple):
    """Non-empty rows with their numbers. `decimal` is the likely decimal mark, if one is."""

    place: str
    rows: list[Row]
    comments: list[Row]
    decimal: str | None


def _delimiter(place: str, lines: list[str], decimal: str | None, pairs: bool) -> str | None:
    """The character between cells, a space for any white space, or None for a single column."""
    bare = [re.sub(r'"[^"]*"', "0", line).strip(" ") for line in lines]
    words = [[word for word in re.split(r"[\s;,|]+", line) if word] for line in bare]
    pure = [line for line, row in zip(bare, words, strict=True) if row and all(map(is_number, row))]
    data = [line for line, row in zip(bare, words, strict=True) if any(map(is_number, row))]
    for mark in "\t;|,":
        if not (
            any(mark in line for line in pure) or 2 * sum(mark in line for line in data) > len(data)
        ):
            continue
        if mark != "," or not _decimal_commas(place, bare, data, decimal, pairs):
            return mark
    return (
        " "
        if 2 * sum(len(line.split()) > 1 for line in data) > len(data)
        or any(" " in line for line in pure)
        else None
    )


def _decimal_commas(
    place: str, lines: list[str], data: list[str], decimal: str | None, pairs: bool
) -> bool:
    """Whether lines such as "12,5" hold one number, and not two."""
    if decimal:
        return decimal == ","
    numeric = [line for line in data if re.match(r"[-+]?\d", line)] or data
    tokens = [word for line in numeric for word in line.split() if "," in word]
    if not tokens or not all(re.fullmatch(r"[-+]?\d+,\d+([eE][-+]?\d+)?", word) for word in tokens):
        return False
    if all(sum(map(is_number, line.split())) > 1 for line in numeric):
        return True
    if pairs:
        return False
    if any(re.search(r",0\d", word) for word in tokens):
        return True
    if above := lines[: lines.index(numeric[0])]:
        return "," not in above[-1] or bool(re.search(r", ?(m?s|min)$", above[-1]))
    if any(word.startswith("0,") for word in tokens[1:]):
        return True
    raise ValueError(
        f"In {place}, {tokens[0]!r} could be one number or two. Pass decimal=',' if the comma is a "
        "decimal mark, or decimal='.' if it parts two columns."
    )


def _cells(place: str, number: int, line: str, delimiter: str | None) -> list[Cell]:
    if delimiter == " ":  # a unit in brackets stays with the word before it
        cells = [
            word.strip('"') for word in re.findall(r'"[^"]*"|\S+(?:\s[(\[][^)\]]*[)\]])?', line)
        ]
        if not any(map(is_number, cells)) and re.search(r"\S\s{2,}\S", line):
            cells = re.split(r"\s{2,}", line.strip())
    elif '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=delimiter or "\0", skipinitialspace=True))
        except csv.Error as error:
            raise ValueError(f"In {place}, row {number} cannot be read: {error}.") from None
    else:
        cells = line.split(delimiter) if delimiter else [line]
    return _trimmed([_tidy(cell) for cell in cells])


def _plain(text: str) -> str:
    """Typographic forms as ordinary ones: wide digits, odd spaces, a gap between thousands."""
    if text.isascii():
        return text
    text = re.sub(r"(?<=\d)[\xa0\u2009\u202f](?=\d{3})|\u200b", "", text)
    return unicodedata.normalize("NFKC", text)


def _tidy(text: str) -> str:
    return text.strip().lstrip("'")


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Numbered lines. A quoted cell may run on over a few of them."""
    lines, at = _plain(text).split("\n"), 0
    while at < len(lines):
        span, line = 1, lines[at]
        if line.count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', line):
            span += next(
                (i for i, x in enumerate(lines[at + 1 : at + 10], 1) if x.count('"') % 2), 0
            )
        yield at + 1, " ".join(lines[at : at + span])
        at += span


def _trimmed(cells: list[Cell]) -> list[Cell]:
    while cells and cells[-1] == "":
        cells.pop()
    return cells


def _is_comment(line: str) -> bool:
    return bool(COMMENT.match(line)) and not is_value(re.split(r"[\s,;]", line.strip())[0])


def _text_grid(place: str, text: str, decimal: str | None, pairs: bool) -> Grid:
    lines, comments = [], []
    for number, line in _lines(text):
        if _is_comment(line):
            comments.append((number, COMMENT.sub("", line, count=1)))
        elif line.strip() and not re.fullmatch(r'"?sep=."?|```\w*', line.strip()):
            lines.append((number, re.sub(r"(?<=\d)\s+#\s.*", "", line) if "#" in line else line))
    delimiter = _delimiter(place, [line for _, line in lines[:SAMPLE]], decimal, pairs)
    rows, notes = (
        [
            (number, cells)
            for number, line in part
            if (cells := _cells(place, number, line, delimiter))
        ]
        for part in (lines, comments)
    )
    return Grid(place, rows, notes, {";": ",", ",": None}.get(delimiter or ""))


def _cell(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else _tidy(" ".join(_plain(str(value)).split()))


def _sheet_grid(name: str, sheet: Any) -> Grid:
    sheet.reset_dimensions()  # some programs record a wrong size
    rows: list[Row] = []
    comments: list[Row] = []
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if cells := _trimmed([*map(_cell, values)]):
            if _is_comment(first := str(cells[0])):
                comments.append((number, [COMMENT.sub("", first, count=1), *cells[1:]]))
            else:
                rows.append((number, cells))
    return Grid(f"{name}, sheet {sheet.title!r}", rows, comments, None)


def _workbook_grids(name: str, content: bytes, sheet: str | int | None) -> list[Grid]:
    import openpyxl

    damaged = f"{name} is not a readable XLSX workbook. Save it again as XLSX or CSV."
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which we do not read
        try:
            size = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
            fits = size <= 4 * LIMIT  # the XML inside is several times as long as the same CSV
            book = fits and openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True
            )
        except Exception as error:  # a damaged file can fail in the zip, the XML or openpyxl
            raise ValueError(damaged) from error
        if not book:
            raise too_large(f"{name}, once unpacked,")
        sheets = {each.title: each for each in book.worksheets}
        if isinstance(sheet, int) and 0 <= sheet < len(sheets):
            sheet = list(sheets)[sheet]
        chosen = list(sheets) if sheet is None else [_checks.choice("sheet", sheet, sheets)]
        try:
            return [_sheet_grid(name, sheets[title]) for title in chosen]
        except Exception as error:
            raise ValueError(damaged) from error


def read_grids(
    source: Source, sheet: str | int | None, decimal: str | None, *, pairs: bool
) -> tuple[str, list[Grid]]:
    """The file's name and a grid per sheet. `pairs` says that two columns or more are expected."""
    if decimal is not None:
        _checks.choice("decimal mark", decimal, ".,")
    name, content = load(source)
    if content.startswith(b"PK\x03\x04"):
        return name, _workbook_grids(name, content, sheet)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(
            f"{name} is an old XLS or a password-protected workbook. Save it as XLSX or CSV."
        )
    if sheet is not None:
        raise ValueError(f"{name} is a text file and has no sheet {sheet!r}. Leave sheet= out.")
    return name, [_text_grid(name, decode(name, content), decimal, pairs)]

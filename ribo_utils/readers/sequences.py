"""Coding sequences, from FASTA, GenBank or bare text."""

import difflib
import io
import os
import re
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .._genetic_code import STOPS
from .files import Source, decode, load, tell

STARTS = ("AUG", "GUG", "UUG", "CUG", "AUU", "AUC", "AUA")  # the bacterial code's
LISTED = 40  # names in an error message


@dataclass(frozen=True)
class Gene:
    """A coding sequence. `codons` are upper-case RNA triplets, without the stop codon."""

    name: str
    codons: list[str] = field(repr=False)

    def __len__(self) -> int:
        return len(self.codons)


class _Record(NamedTuple):
    """The names that a sequence goes by, best first, and its letters or why they are missing."""

    names: list[str]
    letters: str
    trouble: str = ""


def _genbank(text: str) -> Iterator[_Record]:
    from Bio import SeqIO

    for record in SeqIO.parse(io.StringIO(text), "genbank"):
        features: list[Any] = [feature for feature in record.features if feature.type == "CDS"]
        if not features:
            yield _Record([record.name, record.id], str(record.seq))
        for feature in features:
            keys = ("gene", "locus_tag", "label", "protein_id", "product")
            names = [name for key in keys for name in feature.qualifiers.get(key, [])] or [
                record.id
            ]
            skip = int(feature.qualifiers.get("codon_start", [1])[0]) - 1
            try:
                yield _Record(names, str(feature.extract(record.seq))[skip:])
            except ValueError:
                yield _Record(names, "", "Its bases are not in this record. Fetch the full record.")


def _fasta(text: str) -> Iterator[_Record]:
    from Bio.SeqIO.FastaIO import SimpleFastaParser

    for title, letters in SimpleFastaParser(io.StringIO(text)):
        tags = re.findall(r"(?:\[(?:gene|locus_tag|protein_id)=|gene_symbol:)([^\]\s]+)", title)
        yield _Record([*tags, *title.split()[:1], title.strip() or "sequence"], letters)


def _records(source: Source) -> tuple[str, dict[str, _Record]]:
    """The name of the source, and its records under names that are made unique."""
    pasted = isinstance(source, str) and not os.path.exists(source)
    if pasted and re.fullmatch(r"(?s)\s*>.*|.*\n.*|[A-Za-z\d\s*-]*", str(source)):
        if re.fullmatch(r"\w*", str(source)) and 2 * len(
            re.findall("(?i)[ACGTUN]", str(source))
        ) < len(str(source)):
            raise ValueError(f"{source!r} is neither a file nor a sequence. Check the path.")
        place, content = "the pasted text", load(str(source).encode())[1]
    else:
        place, content = load(source)
    text = re.sub(r"(?m)^[ \t]*[;#].*$", "", decode(place, content))
    text = re.sub(r"(?m)^[ \t]+>", ">", text)
    if locus := re.search(r"(?m)^LOCUS\s", text):
        try:
            if not (records := list(_genbank(text[locus.start() :]))):
                raise ValueError("it holds no sequence")
        except (ValueError, AssertionError, IndexError) as error:
            raise ValueError(
                f"{place} is not a whole GenBank record ({error}). Fetch it again."
            ) from None
    else:
        before, mark, rest = f"\n{text}".partition("\n>")
        if mark and before.strip():
            tell(f"In {place}, the text before the first '>' line is left out.")
        records = list(_fasta(f">{rest}" if mark else f">sequence\n{text}"))
    totals = Counter(record.names[0] for record in records)
    seen: Counter[str] = Counter()
    named: dict[str, _Record] = {}
    for record in records:
        name = first = record.names[0]
        while name in named or (name == first and totals[first] > 1):
            seen[first] += 1
            name = f"{first} ({seen[first]})"
        named[name] = record
    return place, named


def _gene(name: str, record: _Record) -> Gene:
    """Check a record. Positions in messages count from 1."""
    bases = re.sub(r"[\s\d]", "", record.letters).upper().replace("T", "U")
    if record.trouble or not bases:
        raise ValueError(record.trouble or "It holds no bases.")
    if bad := re.search("[^ACGU]", bases):
        raise ValueError(
            f"Base {bad.start() + 1}, in codon {bad.start() // 3 + 1}, is {bad[0]!r}, which is "
            "ambiguous or not a base. Replace it with A, C, G, T or U."
        )
    if len(bases) % 3:
        raise ValueError(
            f"Its length, {len(bases)} bases, is not a multiple of three: codon "
            f"{len(bases) // 3 + 1}, "
            f"from base {len(bases) // 3 * 3 + 1}, is incomplete. Give the coding sequence alone."
        )
    codons = [sys.intern(bases[at : at + 3]) for at in range(0, len(bases), 3)]
    if len(codons) > 1 and codons[-1] in STOPS:
        codons.pop()
    if inner := [codons.index(stop) for stop in STOPS if stop in codons]:
        at = min(inner)
        raise ValueError(
            f"Codon {at + 1}, from base {3 * at + 1}, is an inner stop, {codons[at]}. Check "
            "the reading frame."
        )
    return Gene(name, codons)


def _choose(place: str, records: dict[str, _Record], name: str | None) -> str:
    if name in records:
        return str(name)
    wanted = str(name).strip().lower()
    found = [
        key
        for key, r in records.items()
        if name is None or wanted in map(str.lower, [key, *r.names])
    ]
    if len(found) == 1:
        return found[0]
    if name is None or not found:
        choices = list(
            dict.fromkeys(difflib.get_close_matches(name or "", list(records)) + list(records))
        )
        trouble = f"holds {len(records):,} genes" if name is None else f"has no gene {name!r}"
    else:
        choices, trouble = found, f"has several genes called {name!r}"
    more = f", and {len(choices) - LISTED:,} more (see read_genes)" if len(choices) > LISTED else ""
    raise ValueError(f"{place} {trouble}. Pass name= one of: {', '.join(choices[:LISTED])}{more}.")


def read_sequence(path: Source, name: str | None = None) -> Gene:
    """Read one gene from a FASTA or GenBank file, which may be gzipped, or from pasted text.

    `name` picks among several, by gene name, locus tag, protein ID or FASTA identifier.
    """
    place, records = _records(path)
    key = _choose(place, records, name)
    try:
        gene = _gene(key, records[key])
    except ValueError as error:
        raise ValueError(f"Cannot use {key!r} in {place}. {error}") from None
    if gene.codons[0] not in STARTS:
        tell(
            f"{key!r} begins with {gene.codons[0]}, which is not a start codon. Is the frame right?"
        )
    return gene


def read_genes(path: Source) -> tuple[list[Gene], dict[str, str]]:
    """Every usable gene in a file, and by name the reason why each other one was skipped."""
    genes, skipped = [], {}
    for name, record in _records(path)[1].items():
        try:
            genes.append(_gene(name, record))
        except ValueError as error:
            skipped[name] = str(error)
    return genes, skipped

import gzip

import pytest

import ribo_utils as ru

GENBANK = """\
LOCUS       DEMO                      24 bp    DNA     linear   BCT 01-JAN-2000
FEATURES             Location/Qualifiers
     CDS             1..12
                     /gene="fwd"
     CDS             complement(13..24)
                     /gene="rev"
                     /locus_tag="b2"
ORIGIN
        1 gtggctttta agttaccctt tcaa
//
"""


@pytest.mark.parametrize(
    "text",
    [
        "GTGGCTTTTTAA",
        "gug gcu uuu",
        "  1 gtggctttt\n 10 tag\n",
        ">x y\nGTGGCT\nTTTTGA\n",
        "; note\r\n\r\n  >x\r\nGUGGCUUUU\r\n",
    ],
)
def test_pasted_and_saved_text(text, tmp_path):
    (tmp_path / "gene.fa.gz").write_bytes(gzip.compress(text.encode("utf-16")))
    assert ru.read_sequence(text).codons == ["GUG", "GCU", "UUU"]
    assert ru.read_sequence(tmp_path / "gene.fa.gz").codons == ["GUG", "GCU", "UUU"]


def test_a_long_pasted_gene():
    assert len(ru.read_sequence("ATG" * 5000)) == 5000


def test_genbank():
    assert ru.read_sequence(GENBANK, "fwd").codons == ["GUG", "GCU", "UUU", "AAG"]
    assert ru.read_sequence(GENBANK, "B2").codons == ["UUG", "AAA", "GGG"]


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        (GENBANK, None, "2 genes.*fwd, rev"),
        (GENBANK, "lacZ", "no gene 'lacZ'.*fwd, rev"),
        (">a\nATG\n>a\nATGATG\n", "a", r"several genes.*a \(1\), a \(2\)"),
        ("ATGTTTTAGTTTTAA", None, "Codon 3, from base 7, is an inner stop, UAG"),
        ("ATGTNTTAA", None, "Base 5, in codon 2, is 'N'"),
        ("ATGTTTTA", None, "8 bases.*codon 3"),
        (">empty\n", None, "no bases"),
        ("absent.fasta", None, "Cannot read"),
        ("lacZ_file", None, "Cannot read"),
        ("myfile", None, "neither a file nor a sequence"),
    ],
)
def test_bad_sequences(text, name, message):
    with pytest.raises(ValueError, match=message):
        ru.read_sequence(text, name)


def test_an_odd_start_is_flagged():
    with pytest.warns(UserWarning, match="not a start codon"):
        assert ru.read_sequence("UUUUUU").codons == ["UUU", "UUU"]


def test_genes_of_one_name_are_all_kept():
    genes, skipped = ru.read_genes(">a\nATG\n>a\nATGATG\n>a\nATGA\n")
    assert [(gene.name, len(gene)) for gene in genes] == [("a (1)", 1), ("a (2)", 2)]
    assert list(skipped) == ["a (3)"]

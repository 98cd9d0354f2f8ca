"""How the package spells a codon."""

import re
from typing import Any

STOPS = ("UAA", "UAG", "UGA")
TRIPLET = re.compile("[ACGTU]{3}", re.IGNORECASE)


def as_codon(text: Any) -> str:
    """A DNA or RNA triplet in any case, as upper-case RNA."""
    if not (isinstance(text, str) and TRIPLET.fullmatch(text)):
        raise ValueError(f"{text!r} is not a codon. Use three of the letters A, C, G and U or T.")
    return text.upper().replace("T", "U")

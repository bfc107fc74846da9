"""Says which SHACL engine checks what, and runs it. This is the way in for a build or a conversion.

Whichever engine looks first, pySHACL has the last word and gives the report.
"""

from enum import StrEnum
from typing import TYPE_CHECKING

from kijun.errors import KijunError
from kijun.validation import shifty

if TYPE_CHECKING:
    from kijun.validation.shacl import Validation

# pySHACL takes up to a second for an area, so a build of this many is still over in a few seconds.
MOST_AREAS_FOR_PYSHACL = 10


class Validator(StrEnum):
    """The engine that checks all the data."""

    PYSHACL = "pyshacl"
    SHIFTY = "shifty"

    def faulty_nodes(self, *documents: bytes) -> set[str]:
        """The focus nodes that this engine finds at fault in these N-Triples documents, taken together."""
        if self is Validator.SHIFTY:
            return shifty.suspects(b"".join(documents))
        # pySHACL is slow to load, and a conversion or a query's --with may never need it.
        from kijun.validation import shacl

        return shacl.suspects(*documents)

    def verdict(self, *documents: bytes) -> "Validation | None":
        """pySHACL's findings on data that this engine finds at fault. None if the data conforms."""
        if not self.faulty_nodes(*documents):
            return None
        from kijun.validation import shacl

        validation = shacl.validate_recent(b"".join(documents))
        return validation if validation.violations else None


def fastest_validator() -> Validator:
    """Shifty, unless this platform has none."""
    return Validator.SHIFTY if shifty.IS_INSTALLED else Validator.PYSHACL


def check_validator_choice(choice: str) -> None:
    if choice not in ("auto", "pyshacl"):
        raise KijunError(f"the validator must be auto or pyshacl, not {choice!r}")


def validator_for(choice: str, area_count: int) -> Validator:
    """The engine that checks every area of a build. `choice` is the user's: "auto" or "pyshacl"."""
    if choice == "pyshacl" or area_count <= MOST_AREAS_FOR_PYSHACL:
        return Validator.PYSHACL
    return fastest_validator()

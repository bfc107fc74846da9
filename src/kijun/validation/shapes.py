"""The bundled shapes, and what a violation of one is."""

from dataclasses import dataclass
from functools import cache

from kijun import resources


@cache
def shapes_turtle(*, ontology: bool = True) -> bytes:
    """Every shape as one Turtle document; without those for the ontology itself if so asked."""
    files = sorted(resources.SHAPES.glob("*.ttl"))
    return b"\n".join(file.read_bytes() for file in files if ontology or file.stem != "ontology")


@dataclass(frozen=True, order=True)
class Violation:
    """`line` and `text` are JMA's, where the fault lies in a criterion. `file` is the table's source."""

    file: str
    line: int
    message: str
    subject: str
    text: str = ""

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part)
        quoted = f" JMA's text: 「{' '.join(self.text.split())}」" if self.text else ""
        return f"{place}{': ' * bool(place)}{self.subject}: {self.message}{quoted}"

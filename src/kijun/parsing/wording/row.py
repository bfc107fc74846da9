"""What the rest of a table's row tells about its cell."""

from dataclasses import dataclass, field
from typing import NamedTuple

from kijun.parsing.wording.rules import Proof
from kijun.vocabulary import Kind

# The phenomena whose row is one quantity, with a value for the whole area or for each zone.
ROW_QUANTITIES = {
    "wind": "mean-wind-speed",
    "snowstorm": "mean-wind-speed",
    "heavy-snow": "snowfall",
    "high-waves": "significant-wave-height",
    "storm-surge": "tide-level",
    "dense-fog": "visibility",
}


class Subject(NamedTuple):
    """A quantity's notation, and the hours over which it is summed."""

    quantity: str
    window_hours: int | None = None


@dataclass(frozen=True)
class Row:
    """`basis`, `area_name` and `stations` are folded. `proof` grows as the cell is read."""

    kind: Kind
    basis: str
    area_name: str
    stations: frozenset[str] = frozenset()
    proof: Proof = field(default_factory=Proof)

    @property
    def phenomenon(self) -> str:
        return self.kind.phenomenon.notation

    @property
    def is_tabular(self) -> bool:
        return self.phenomenon in ROW_QUANTITIES

    @property
    def is_cold(self) -> bool:
        return self.phenomenon in ("low-temperature", "frost")

    @property
    def is_accretion(self) -> bool:
        return self.phenomenon in ("ice-accretion", "snow-accretion")

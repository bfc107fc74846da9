"""What the rest of a table tells the parser about one cell."""

from dataclasses import dataclass, field

from kijun.parsing.wording.syntax.language import Language, jma_language
from kijun.vocabulary import Kind

# The phenomena whose row is about one quantity, with a value for the whole area or for each zone.
_ROW_QUANTITIES = {
    "wind": "mean-wind-speed",
    "snowstorm": "mean-wind-speed",
    "heavy-snow": "snowfall",
    "high-waves": "significant-wave-height",
    "storm-surge": "tide-level",
    "dense-fog": "visibility",
}


@dataclass(frozen=True)
class CellRow:
    """A cell's row and table. The texts are folded.

    `basis` is the row's heading, such as 平均風速, or "". `stations` are the bare names of the region's
    AMeDAS stations. `language` is there so that a test can read with more words or rules.
    """

    kind: Kind
    basis: str = ""
    area_name: str = ""
    stations: frozenset[str] = frozenset()
    language: Language = field(default_factory=jma_language)

    @property
    def phenomenon(self) -> str:
        return self.kind.phenomenon.notation

    @property
    def quantity(self) -> str:
        """The one quantity that such a row is about, as 強風 is about wind speed, or "" for a row
        of prose.
        """
        return _ROW_QUANTITIES.get(self.phenomenon, "")

    @property
    def has_one_quantity(self) -> bool:
        return self.phenomenon in _ROW_QUANTITIES

    @property
    def is_cold(self) -> bool:
        """Whether the row is 低温 or 霜."""
        return self.phenomenon in ("low-temperature", "frost")

    @property
    def is_accretion(self) -> bool:
        """Whether the row is 着氷 or 着雪."""
        return self.phenomenon in ("ice-accretion", "snow-accretion")

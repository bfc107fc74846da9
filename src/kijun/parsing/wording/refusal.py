"""The one way in which reading a wording fails."""

from kijun.errors import KijunError


class NotUnderstood(KijunError):
    """A cell cannot be read with certainty. `reason` says which words, or what is unclear."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason

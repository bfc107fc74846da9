"""What a row of someone else's file says about where it is."""

from typing import NamedTuple


class PlaceClue(NamedTuple):
    """A row's code, address and point, each as the text that was written. An absent one is "".

    Nothing here has been checked. `kijun.dataset.matching` decides what the texts mean, so that a bad cell
    costs only its own row.
    """

    code: str = ""
    address: str = ""
    lat: str = ""
    lon: str = ""

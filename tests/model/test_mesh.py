from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kijun.model.mesh import bounds, is_mesh_code, mesh_code


def test_a_cell_has_the_bounds_that_its_digits_give():
    # 53 is 35°20', 4 adds 4 x 5' and 1 adds 30". 39 is 139°, 6 adds 6 x 7'30" and 1 adds 45".
    south, west = 35 + Fraction(40 * 60 + 30, 3600), 139 + Fraction(45 * 60 + 45, 3600)
    assert bounds("53394611") == (south, west, south + Fraction(30, 3600), west + Fraction(45, 3600))


@pytest.mark.parametrize(
    ("lat", "lon", "code"),
    [
        ("35.681236", "139.767125", "53394611"),
        ("36", "140", "54400000"),
        ("35.999999", "139.999999", "53397799"),
        ("20", "122", "30220000"),
    ],
)
def test_a_cell_holds_its_south_and_west_edges_only(lat, lon, code):
    assert mesh_code(Decimal(lat), Decimal(lon)) == code


@given(st.decimals("20", "45.99999", places=5), st.decimals("122", "153.99999", places=5))
def test_every_point_is_inside_its_cell(lat, lon):
    south, west, north, east = bounds(mesh_code(lat, lon))
    assert south <= lat < north and west <= lon < east


@pytest.mark.parametrize(("lat", "lon"), [("46", "140"), ("35", "154"), ("139.7", "35.6"), ("NaN", "140")])
def test_a_point_outside_japan_has_no_cell(lat, lon):
    with pytest.raises(ValueError, match="outside Japan"):
        mesh_code(Decimal(lat), Decimal(lon))


@pytest.mark.parametrize(
    "code", ["5339461", "533946111", "53398611", "99394611", "５３３９４６１１", "53394611\n"]
)
def test_a_malformed_code_is_no_cell(code):
    assert not is_mesh_code(code)
    with pytest.raises(ValueError, match="not the eight-digit code"):
        bounds(code)

"""The cases of synthetic criteria. tests/query/test_criteria_met.py holds them to `check`."""

from decimal import Decimal

from kijun.logic.cases import MAX_CASES, Case, Cases, cases_of
from kijun.model.conditions import AllOf, AnyOf, Comparator, Qualitative, Season, Threshold
from tests.editions import row


def wind(value, **more):
    return Threshold("mean-wind-speed", Comparator.AT_LEAST, Decimal(value), **more)


def cases(condition, zone=""):
    criterion = row("05", condition, zone)
    return cases_of(criterion, [criterion])


def test_and_is_multiplied_out_over_or():
    found = cases(AllOf((wind(10), AnyOf((wind(20), Qualitative("かなりの降雨"))))))
    assert found == Cases((Case(requires=((1,), (2, 1))), Case(requires=((1,), (2, 2)))))


def test_each_of_a_nodes_seasons_is_a_case():
    found = cases(wind(10, seasons=(Season("早霜期"), Season("晩霜期"))))
    assert [case.seasons for case in found.listed] == [(((), 1),), (((), 2),)]


def test_an_exception_has_its_own_case_and_takes_its_place_from_the_general_one():
    general, own = cases(wind(20, exceptions=(wind(25, stations=("岬",)),)), "陸上").listed
    assert (general.requires, general.unless, general.except_stations) == (((),), ((1,),), {"岬"})
    assert (own.requires, own.zones, own.stations) == (((1,),), {"陸上"}, {"岬"})


def test_a_criterion_with_no_threshold_has_no_cases():
    assert cases(Qualitative("かなりの降雨")) == cases(None) == Cases()


def test_a_large_tree_is_cut_short_and_says_so():
    found = cases(AllOf(tuple(AnyOf((wind(n), wind(n + 50))) for n in range(40))))
    assert found.left_out and len(found.listed) == MAX_CASES
    assert all(len(case.requires) == 40 for case in found.listed)


def test_an_exception_to_an_exception_is_left_out_with_its_threshold():
    nested = wind(25, zone="山地", exceptions=(wind(30, stations=("岬",)),))
    assert cases(wind(20, exceptions=(nested,))) == Cases(left_out=True)

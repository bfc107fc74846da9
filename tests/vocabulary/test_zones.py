import pytest

from kijun.vocabulary.zones import are_disjoint, is_remainder, is_zone, lies_within, zone_parts


@pytest.mark.parametrize(
    "word",
    [
        "響灘",
        "オホーツク海",
        "東シナ海側",
        "沖ノ島周辺",
        "日本海沿岸",
        "多摩西部",
        "盆地",
        "標高500m以上",
        "その他の海上",
        "琵琶湖を除く地域",
        "平地及び山沿い",
    ],
)
def test_the_ontology_or_a_words_form_shows_a_zone(word):
    assert is_zone(word)


@pytest.mark.parametrize(
    "word", ["", "当面", "暫定基準", "暖候期", "風下側", "陸上東京湾", "夜間響灘", "従来の山地", "陸上・"]
)
def test_no_other_word_is_one(word):
    assert not is_zone(word)


def test_joined_zones_have_parts_but_districts_of_one_zone_do_not():
    assert zone_parts("陸上及び有明海") == ("陸上", "有明海")
    assert zone_parts("浜通り、中通りの平地") == ("浜通り、中通りの平地",)


def test_a_remainder():
    assert [is_remainder(word) for word in ("その他の海上", "山地以外", "海上")] == [True, True, False]


@pytest.mark.parametrize(
    ("inner", "outer", "within", "disjoint"),
    [
        ("東京湾", "海上", True, False),
        ("海上", "東京湾", False, False),
        ("会津の平地", "平地", True, False),
        ("山沿い", "陸上・海上", True, False),
        ("山沿い", "平地", False, True),
        ("東京湾", "山地", False, True),
        ("琵琶湖", "琵琶湖を除く地域", False, True),
        ("瀬戸内側", "陸上", False, False),
    ],
)
def test_what_is_known_of_two_zones(inner, outer, within, disjoint):
    assert (lies_within(inner, outer), are_disjoint(inner, outer)) == (within, disjoint)

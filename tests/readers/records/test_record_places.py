"""Finding the header and the place columns. Every sheet here is synthetic."""

import pytest

from kijun.errors import InputError
from kijun.model.clues import PlaceClue
from kijun.readers.records import NamedColumns, open_records

ETAJIMA = "広島県江田島市大柿町大原505"
KURE = "広島県呉市中央4-1-6"
POINT = {"lat": "34.2231", "lon": "132.4438"}


@pytest.fixture
def clues(tmp_path):
    def read(text, **named):
        path = tmp_path / "sites.csv"
        path.write_text(text, encoding="utf-8")
        with open_records(path, NamedColumns(**named)) as sheet:
            return [sheet.clue(record) for record in sheet]

    return read


@pytest.mark.parametrize("code", ["34215", "342157", "R34215", "34215.0", "３４２１５", "1100", "3421500"])
@pytest.mark.parametrize("heading", ["code", "市区町村コード", "団体ｺｰﾄﾞ", "cityCode", "JIS_CODE", "市区町村"])
def test_a_code_is_found_however_it_is_written(clues, heading, code):
    assert clues(f"人口,{heading}\n21930,{code}\n") == [PlaceClue(code=code)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"避難所一覧\n令和6年4月,,単位:人\n\n名称,住所,定員\n公民館,{ETAJIMA},50", {"address": ETAJIMA}),
        (f"都道府県,広島県\n名称,住所\n公民館,{ETAJIMA}", {"address": ETAJIMA}),
        ("code,A1101\n地域コード,人口\nR34215,21930", {"code": "R34215"}),
        ("SSDSE-A,A1101\n年度,2020\n地域コード,総人口\nR34215,21930", {"code": "R34215"}),
        ("code,定員\n-,人\n34215,12", {"code": "34215"}),
        ("code,市区町村\n34208,府中市", {"code": "34208", "address": "府中市"}),
        ("code,lat,lon\n34215,34.2231,132.4438", {"code": "34215", **POINT}),
        (f"code,住所\n13101,{KURE}", {"code": "13101", "address": KURE}),
        (f"code,住所\n10101,{KURE}\n10102,{KURE}\n10103,{KURE}", {"address": KURE}),
        ("市区町村名,市区町村名\nｴﾀｼﾞﾏｼ,江田島市", {"address": "江田島市"}),
        ("code,wind\n,m/s\n34215,12", {"code": "34215"}),
        ("団体コード,人口,\n,男,女\n34215,10000,11000", {"code": "34215"}),
        ("団体コード,人口,\n,2015,2020\n34215,10000,11000", {"code": "34215"}),
        ("名称,位置,\n,緯度,経度\n公民館,34.2231,132.4438", POINT),
        (f"公民館,{ETAJIMA},34.2231,132.4438", {"address": ETAJIMA, **POINT}),
        ("市町村名\n江田島市", {"address": "江田島市"}),
        ("江田島市\n呉市", {"address": "江田島市"}),
        ("name,sales\n江田島市,3\n海田町,4", {"address": "江田島市"}),
        ("都道府県,人口\n広島県,2799702", {"address": "広島県"}),
        (f"店,どこ\n本店,〒737-2297 {ETAJIMA}", {"address": f"〒737-2297 {ETAJIMA}"}),
        ("都道府県,市区町村,町字,番地\n広島県,江田島市,大柿町大原,505", {"address": ETAJIMA}),
        ("都道府県,市区町村,町字\n広島,広島市佐伯区,五日市中央", {"address": "広島県広島市佐伯区五日市中央"}),
        ("都道府県名,郡,市町村名\n広島県,安芸郡,府中町", {"address": "広島県安芸郡府中町"}),
        ("都道府県,市,区\n広島県,広島市,中区", {"address": "広島県広島市中区"}),
        ("都道府県,郡,町村\n広島県,安芸郡,府中町", {"address": "広島県安芸郡府中町"}),
        ("住所1,住所2,住所3\n広島県,江田島市,大柿町大原505", {"address": ETAJIMA}),
        ("住所,市区町村,都道府県\n大柿町大原505,江田島市,広島県", {"address": ETAJIMA}),
        ("都道府県,市区町村,住所\n広島県,江田島市,江田島市大柿町大原505", {"address": ETAJIMA}),
        ("所在地（都道府県）,所在地（市区町村）\n広島県,江田島市", {"address": "広島県江田島市"}),
        (f"住所カナ,メールアドレス,住所\nヒロシマケン,a@example.org,{ETAJIMA}", {"address": ETAJIMA}),
        (f"住所,住所,\n{ETAJIMA},{ETAJIMA},x", {"address": ETAJIMA}),
        ("緯度,経度\n132.4438,34.2231", POINT),
        ("X,Y\n34.2231,132.4438", POINT),
        ("x,y\n132.4438,34.2231", POINT),
        ('名称,緯度経度\n公民館,"34.2231, 132.4438"', POINT),
        ("WKT,名称\nPOINT (132.4438 34.2231),公民館", POINT),
        ("a,b\n342157,1\n342025,2\n11002,3", {"code": "342157"}),
        (f"住所,kijun_municipality,kijun_name\n{ETAJIMA},342157,江田島市", {"address": ETAJIMA}),
    ],
)
def test_the_first_rows_clue(clues, text, expected):
    assert clues(text)[0] == PlaceClue(**expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"都道府県名及び市町村名,住所\n広島県江田島市,{KURE}", {"address": KURE}),
        (f"全国地方公共団体コード,地方公共団体名,住所\n342157,江田島市,{KURE}", {"address": KURE}),
        ("全国地方公共団体コード,所在地_全国地方公共団体コード\n342157,342025", {"code": "342025"}),
        ("全国地方公共団体コード,所在地_市区町村\n342157,呉市", {"address": "呉市"}),
        ("都道府県名,市区町村名,住所\n広島県,江田島市,呉市中央4-1-6", {"address": KURE}),
        (f"管理者住所,住所\n{ETAJIMA},{KURE}", {"address": KURE}),
        (f"本社所在地,緯度,経度\n{KURE},34.2231,132.4438", POINT),
        (f"社名,本社所在地\n甲,{KURE}", {"address": KURE}),
        ("都道府県名及び市町村名,住所\n広島県江田島市,大柿町大原505", {"address": ETAJIMA}),
        # This is the site's own code, so the matcher must hear of it and report the conflict.
        (f"市区町村コード,住所\n34215,{KURE}", {"code": "34215", "address": KURE}),
    ],
)
def test_the_sites_own_place_comes_before_its_owners(clues, text, expected):
    assert clues(text) == [PlaceClue(**expected)]


@pytest.mark.parametrize(
    "text",
    [
        "名称,郵便番号\n甲,1310100\n乙,3421500",
        "名称,人口\n甲,34215\n乙,13101\n丙,34202",
        "名称,施設コード\n甲,34215\n乙,13101",
        "名称,code\n甲,10001\n乙,10002",
        "名称,地域メッシュコード\n甲,51322365",
        "名称,地域コード\n甲,51322365\n乙,51322366",
        "観測所番号,気温\n11121,3.5\n12261,2.0",
        "担当,売上\n中村,1\n木村,2",
        "x,y\n1.5,2.5",
        "緯度(度),緯度(分),経度(度),経度(分)\n34,13.4,132,26.6",
        "名称,町名\n甲,府中町",
    ],
)
def test_what_only_resembles_a_place_is_not_taken_for_one(clues, text):
    with pytest.raises(InputError, match=r'--code COLUMN, --address COLUMN.*The columns are: 1 "'):
        clues(text)


def test_two_different_addresses_are_a_question_that_a_flag_answers(clues):
    text = f"出発地住所,到着地住所\n{ETAJIMA},{KURE}"
    with pytest.raises(InputError, match=r'"出発地住所" or "到着地住所".*--address'):
        clues(text)
    assert clues(text, address="到着地住所") == clues(text, address="2") == [PlaceClue(address=KURE)]


def test_only_the_named_columns_are_used(clues):
    text = "p,m,緯度,経度\n広島県,呉市,34.2,132.4"
    assert clues(text, address="p+m") == [PlaceClue(address="広島県呉市")]
    with pytest.raises(InputError, match=r'no column "q". The columns are: 1 "p"'):
        clues(text, code="q")
    with pytest.raises(InputError, match="both --lat and --lon"):
        clues(text, lat="緯度")


@pytest.mark.parametrize("first_row", [",全国,126146099", "不明,本社,-", ",合計,"])
def test_a_first_row_with_no_place_is_still_data(clues, first_row):
    assert len(clues(f"code,name,人口\n{first_row}\n34215,江田島市,21930\n合計,,21930\n※速報値")) == 4

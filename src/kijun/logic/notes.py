"""Decides which warning kinds a note may change the values of.

After an earthquake, JMA may lower an area's criteria and say so only in a note. Kijun cannot understand free
text, so `kinds_touched` asks the safer question: is this note surely harmless? A pointer to a web page is,
and so is a general explanation (`general_remarks`). Any other note affects the kinds that it is clearly about
(`note_subjects`), or every kind if that is not clear.

The second half of the module deals with a provisional table that is given beside the normal one. Its values
are never used. `with_provisional` quotes them in a note on the normal table.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from enum import Enum, auto
from functools import lru_cache

from kijun import folding, vocabulary
from kijun.logic.general_remarks import is_general
from kijun.logic.note_subjects import (
    OPEN_LIST,
    kinds_of_phenomena,
    kinds_spoken_of,
    phenomenon_words,
    quantity_words,
)
from kijun.model.conditions import KindReference
from kijun.model.tables import Criterion, Note, Table, nodes_of

# The words by which JMA says that other values are in use for a time.
PROVISIONAL = re.compile("暫定|臨時|特例|引き?[下上]げ|[0-9０-９一二三四五六七八九]\\s*割")

# Words that say that a table is not the normal one in force: provisional, abolished, old, or a draft.
_OUT_OF_FORCE = re.compile(PROVISIONAL.pattern + r"|廃止|無効|(?<!復)旧|改[正定訂]前|案(?!内)|draft|obsolete")
# Words that suggest a change of values. They are looked for first, because the harmless forms below accept
# any name of a station or place, and one of these words could pass for part of such a name.
_CHANGE = re.compile(
    PROVISIONAL.pattern
    + "|[下上]げ|[低高]く|緩和|強化|半分|半減|[一二三四五六七八九十百](?:倍|分の|メートル|センチ|度)"
    "|変更|改[正定訂]|訂正|誤|見直|読み?替|廃止|停止|休止|中止|無効|旧|案(?!内)|仮|訓練|試行|見本|当面|当分|通常|従来"
    "|対象|地震|震度|噴火|被災|ただし|但し|除[くきい]|限[るりっ]|ない|ません|別[表途に]|異な"
)
# Words that show a sentence to be about criteria: about their names, their use, or places and times.
_OF_CRITERIA = re.compile(
    "基準|値|警報|注意報|[上下本の]表|発表|適用|運用|参考|目安|[陸海]上|平[地野]|[山島湾岸]|[地区]域|地区|地方(?!気象台)"
    "|[東西南北]部|[朝昼夜期季]|criteri|threshold|warning|advisor|value|appl[iy]|exempt|provisional|tempor"
    r"|interim|lower|raise|reduc|supersed|\bnot\b|" + _OUT_OF_FORCE.pattern
)
# A sentence that is about criteria is harmless only if all of it has the form of _POINTER, _CAPTION or
# _STATION. The first two are built from these words, which speak of documents and offices, not of values.
_DOCUMENT = (
    "(?:[一-龥]{1,4}(?:地方|管区)|各|地元の|最寄りの)?気象台|(?:特別|危険)?警報|注意報|発表|基準値?|指標|一覧表?"
    "|本表|この表|別紙|気象庁?|国土交通省|各?市町村等?|ホーム|ページ|ウェブ|サイト|hp|web|url|pdf"
    "|解説|説明|用語|見方|知識|詳細|詳しく|最新|状況|情報|資料|内容|こちら|下記|以下|備考|注記?"
    "|について|に関する|および|及び|[のはをへに]|[\\W_]"
)
# A place's name is taken to be all in hiragana or to have none. A mixture is more likely a phrase.
_NAME = r"(?:[^\Wぁ-ん]{1,12}|[ぁ-ん]{2,4})"
# A pointer to another document, or a credit: 「詳細は気象庁ホームページを参照」, 「出典:気象庁」.
_POINTER = re.compile(
    rf"(?:{_DOCUMENT})*+(?:ご?参照|ご覧|で?ご?確認|(?:まで)?お?問い?合わ?せ)"
    r"(?:のこと|できます|(?:して)?(?:くだ|下)さい)?\W*"
    rf"|\W*(?:出典|出所|資料|source)(?:{_DOCUMENT}|より|[をもとに]+(?=作成)|加工して|作成|jma"
    r"|japan meteorological agency)*+"
)
# Titles, column heads, and what a page or a printer adds.
_CAPTION = re.compile(
    r"(?:(?:印刷|出力|作成|更新|取得|最終)+(?:日時?|者)?|現在|目次|トップ|先頭|戻る|この|区分|種類|種別|要素|項目"
    r"|名称?|利用規約|著作権|copyright|\(c\)|all rights reserved|japan meteorological agency|jma|page|[ap]m"
    rf"|{_DOCUMENT})*+|\W*{_NAME}[都道府県市町村区]\W*"
)
_PLACE = rf"{_NAME}?(?:気象台|測候所|観測所|\(?アメダス\)?)"
# A sentence that only says where a quantity is measured: 「気温は秋田地方気象台の値」.
_STATION = re.compile(
    r"\W*(?:[夏冬][期季]の|最[高低小大]|日?平均|実効|気温|湿度|風速|[降積]雪(?:の深さ)?|及び|および|[と・、])++[はの]、?"
    rf"(?:(?:{_NAME}[、・])*{_PLACE}(?:[、・と]|及び|および|又は|または)?)++"
    r"(?:における|の)(?:観測)?値(?:です|である)?\W*"
)
# Numbers that are not criteria values: addresses, dates, times, and the number of the note itself.
_NO_VALUE = re.compile(
    r"(?:https?|file)://[!-~]*(?: \d+/\d+$)?"
    r"|(?:令和|平成|[rh])?[\d元]+[年/.-]\d+[月/.-]\d+日?|\d+:\d\d(?::\d\d)?|(?<!\d)20\d\d年?"
    r"|^(?:[(※*]|注(?!意))+(?:\d\d?(?![\d.%割倍]))?\)?|\*\d+"
)
_LONGEST_HARMLESS = 400


class Position(Enum):
    """Where a text stands in its file. The nearer it is to the values, the less it takes to doubt them."""

    LABEL = auto()  # A sheet's name, a page's menu.
    AROUND = auto()  # Above or below the table.
    WITHIN = auto()  # In the title, or among the rows.


def codes(kinds: Iterable[str]) -> tuple[str, ...]:
    """Returns warning kinds' codes in the form that a note keeps them: sorted, and each once."""
    return tuple(sorted(set(kinds)))


def kinds_touched(
    text: str, position: Position = Position.AROUND, criteria: Sequence[Criterion] | None = None
) -> tuple[str, ...]:
    """The sorted codes of the kinds whose values `text` may change: none if it is harmless.

    Give the table's `criteria` if they are known. They tell which kinds use a quantity such as 気温.

    >>> kinds_touched("※波浪警報は通常の8割で運用しています。"), kinds_touched("解説は気象庁のページを参照。")
    (('07', '16', '37'), ())
    """
    sentences = doubtful_sentences(text, position)
    return codes(code for sentence in sentences for code in kinds_spoken_of(sentence, criteria))


@lru_cache(maxsize=4096)
def doubtful_sentences(text: str, position: Position = Position.AROUND) -> tuple[str, ...]:
    """Returns the sentences of `text` that are not surely harmless, folded and without dates or addresses."""
    plain = _plain(_NO_VALUE.sub("", folding.plain_width(text).casefold()))
    if position is Position.LABEL and not _OUT_OF_FORCE.search(plain):
        return ()
    # A full stop just before a closing bracket, as in (洪水を除く。), does not end the sentence around it.
    sentences = filter(None, re.split(r"。(?!\))", plain))
    return tuple(sentence for sentence in sentences if not _is_harmless(sentence, position))


def kinds_named(text: str) -> tuple[str, ...]:
    """Returns the kinds of each phenomenon that `text` names. 波浪 gives its advisory and its warnings."""
    return codes(kinds_of_phenomena(_plain(text)))


def kinds_listed(lines: Iterable[str]) -> tuple[str, ...]:
    """The kinds that a short list of provisional criteria changes: all, unless every value names its own.

    >>> kinds_listed(["大田市 暫定基準", "波浪警報 有義波高 4.0m"])
    ('07', '16', '37')
    """
    kinds: list[str] = []
    for line in lines:
        plain = _plain(_NO_VALUE.sub("", folding.plain_width(line).casefold()))
        has_value = re.search(r"\d", plain) or quantity_words().search(plain)
        if not is_title(plain):
            kinds += kinds_touched(line)
        elif OPEN_LIST.search(plain):
            return codes(vocabulary.kinds())
        elif has_value and not kinds_named(plain):
            kinds += kinds_spoken_of(plain)
        else:
            kinds += kinds_named(plain)
    return codes(kinds or vocabulary.kinds())


def _plain(text: str) -> str:
    """Folds width and case, and removes every space that is not between two English words."""
    return re.sub(r"(?<![a-z])\s|\s(?![a-z])", "", folding.plain_width(text).casefold())


def _is_harmless(sentence: str, position: Position) -> bool:
    """Says whether a sentence surely changes no value. One with a number is harmless only if it is known."""
    if vocabulary.is_explanatory(sentence):
        return True
    if len(sentence) > _LONGEST_HARMLESS:
        return False
    if is_general(sentence):
        return True
    if re.search(r"\d", sentence) or _CHANGE.search(sentence) or phenomenon_words().search(sentence):
        return False
    if _STATION.fullmatch(sentence) or _POINTER.fullmatch(sentence) or not any(map(str.isalpha, sentence)):
        return True
    # Text around a table is harmless if it has no word about criteria. Otherwise a page footer that we did
    # not foresee would put every table in the country in doubt.
    unrelated = not (_OF_CRITERIA.search(sentence) or quantity_words().search(sentence))
    return position is not Position.WITHIN and (unrelated or _CAPTION.fullmatch(sentence) is not None)


def with_dependants(kinds: Iterable[str], criteria: Iterable[Criterion]) -> tuple[str, ...]:
    """Adds the kinds that refer to these kinds.

    The criterion for 着雪 is 「大雪注意報の条件下で…」, so whatever changes 大雪注意報 changes 着雪 too.
    """
    found = set(kinds)
    for criterion in criteria if found else ():
        if any(isinstance(node, KindReference) and found & {*node.kinds} for node in nodes_of([criterion])):
            found.add(criterion.kind)
    return codes(found)


def with_provisional(one: Table, other: Table) -> Table | None:
    """Given two tables for one area and date, returns the normal one with notes that quote the other.

    It returns None unless their notes show which one is provisional. Neither table says which is in force
    today, so the kinds in which they differ are left in doubt.
    """
    normal, provisional = sorted((one, other), key=_provisional_signs)
    if _provisional_signs(normal) == _provisional_signs(provisional):
        return None
    kinds, quoted = changed_rows(normal, provisional)
    if provisional.source != normal.source:
        quoted.append(f"({provisional.source.name})")
    known = {note.text for note in normal.notes}
    notes = [note for note in provisional.notes if note.text not in known]
    if not notes:
        return normal
    title = next((note for note in notes if PROVISIONAL.search(note.text)), notes[0])
    # A bare title affects only the kinds whose rows differ. A sentence may name further kinds.
    affected = kinds if kinds and is_title(title.text) else codes([*kinds, *title.kinds])
    notes[notes.index(title)] = Note("\n".join([title.text, *quoted]), title.line, affected)
    unread = [row for row in provisional.unread_rows if row not in normal.unread_rows]
    return replace(
        normal,
        notes=tuple(sorted((*normal.notes, *notes), key=lambda note: note.line)),
        unread_rows=tuple(sorted((*normal.unread_rows, *unread), key=lambda row: row.line)),
    )


def changed_rows(normal: Table, provisional: Table) -> tuple[tuple[str, ...], list[str]]:
    """Returns the kinds whose rows differ, and a line to quote for each new row and footnote."""
    own = set(map(_row_content, normal.criteria))
    rows = [row for row in provisional.criteria if _row_content(row) not in own]
    lost = own - set(map(_row_content, provisional.criteria))
    kinds = with_dependants([*(row.kind for row in rows), *(kind for kind, *_ in lost)], normal.criteria)
    footnotes = [note for note in provisional.footnotes if note not in normal.footnotes]
    quoted = [
        *(
            " ".join(f"{vocabulary.kinds()[row.kind].label['ja']} {row.basis} {_text_with_zone(row)}".split())
            for row in rows
        ),
        *(f"*{note.mark} {note.text}" for note in footnotes),
    ]
    return kinds, quoted


def _provisional_signs(table: Table) -> tuple[int, int]:
    """Scores how provisional a table looks, by its titles first and then by all of its notes.

    A title counts for more because the normal table may also carry a sentence about provisional criteria.
    """
    signs = [note for note in table.notes if PROVISIONAL.search(note.text)]
    return sum(is_title(note.text) for note in signs), len(signs)


def is_title(text: str) -> bool:
    """Whether a text is a title or a row, and not a sentence."""
    return not re.search("[。、はをにで]", text)


def _row_content(row: Criterion) -> tuple[str, str, object]:
    return row.kind, row.zone, row.condition or row.source_text


def _text_with_zone(row: Criterion) -> str:
    return row.source_text if row.zone in row.source_text else f"{row.zone} {row.source_text}"

"""Recognises JMA's general explanations, which are true of every table and so change no value.

「暫定基準で発表することがあります」 says what JMA may do one day, and 「暫定基準で運用しています」 says what
it is doing. Only the first is general. A sentence counts only if all of it has one of the forms below.

The forms for definitions, issuing and what JMA may do follow a real page of the criteria site. Those for the
table's notation follow JMA's 解説 as a model recalls it, and have no real witness.
"""

import re

from kijun.logic.note_subjects import names_something

# Signs that a sentence is about one place or time. The size of a grid cell, 1km, is the only general number.
_PARTICULAR = re.compile(
    r"(?!1km)\d|[一二三四五六七八九]割|半分|現在|当面|当分|今般|今回|[本当][市町村県]|この[市町村県地]|[県都府]では|離島"
    r"|(?:運用|適用|実施)(?:中|して[いお]|し、|します)|[下上]げ(?:て[いお]|ま|、)|設けて|ました"
)
_CHANGE = re.compile(
    "暫定|臨時|特例|[下上]げ|[低高]く|低い|変更|見直|読み?替|廃止|異な|限[りるっ]|ただし|のみ|だけ"
)

_IS = "(?:です|である|であり|をいう|をいいます)"
_SHOWS = "(?:示|表)(?:す|します|した|している|しています)"
_WARNINGS = "(?:(?:気象|特別|危険)?警報|注意報|[や・、と]|及び|および)++"
_MAY = "(?:こと|場合)[がも]あ(?:る|ります)"
_OPENING = r"\W*(?:備考|注記?)?\W*(?:また|なお)?、?"

# What a term means, when a warning is issued, and how to read the table. None may speak of a change.
_DESCRIPTIONS = re.compile(
    _OPENING
    + "(?:"
    + "|".join(
        [
            rf"(?:{_WARNINGS}と?は、?[^はも]*おそれ[^はも]*予報{_IS}、?)+",
            rf"{_WARNINGS}は、?(?:重大な)?災害[がの][^はも]*おそれ[^はも]*(?:場合|とき)に、?発表(?:する|します)",
            rf"\W*{_WARNINGS}発表基準一覧表\W*をご覧になりたい地域をクリックして(?:下|くだ)さい",
            rf"(?:土壌|表面|流域)雨量指数と?は[^はも]*(?:指標|指数|数値化したもの|指数化したもの){_IS}",
            rf"{_WARNINGS}は、?(?:気象要素(?:\([^()]*\))?が)?(?:本表の)?基準値?に達すると予想(?:した|される)"
            "(?:区域|場合|とき|市町村等)(?:に対して|に)発表(?:する|します)",
            rf"(?:本|この)表は[^はも]*基準を(?:一覧表?に)?(?:示した|まとめた)もの{_IS}",
            r"[^はも]*(?:では|は)?、?(?:基準における)?「\W*以[上下]」(?:の「以[上下]」)?[をは]省略し(?:た|ている|ています)",
            "上記以外の注意報では、基準の表記が多岐にわたるため、省略は行っていない",
            rf"表中[^はも]*地域名で基準値?を記述する{_MAY}",
            rf"[^はも]*\(\)内は、?基準として用いる気象要素を{_SHOWS}",
            rf".*(?:発現しない|定めていない).*欄[をは](?:斜線|空白|空欄|\W+)で、?(?:それぞれ)?{_SHOWS}",
            rf"(?:表中の)?(?:斜線|空白|空欄)(?:の欄)?は.*(?:発現しない|定めていない)(?:こと|もの)を{_SHOWS}",
            "(?:特別警報及び)?(?:地震動|津波|火山|・)+に関する警報の発表基準は、別の資料を参照(?:のこと)?",
        ]
    )
    + r")\W*"
)
# What JMA may do if something happens. The condition is needed: without one, it may have happened already.
_POSSIBILITY = re.compile(
    rf".*(?:場合|とき|状況によって|不測の事態|後に?は|必要に応じ)"
    rf".*(?:暫定基準|異なる基準|とらわれ|通常の基準を適用|見直す).*{_MAY}\W*"
)


def is_general(sentence: str) -> bool:
    """Whether a sentence, with its width folded and its spaces removed, is a general explanation.

    >>> is_general("災害の発生状況によっては、この基準にとらわれず運用することもあります")
    True
    >>> is_general("地震のため、通常とは異なる基準で運用しています")
    False
    """
    if _PARTICULAR.search(sentence):
        return False
    if _POSSIBILITY.fullmatch(sentence):
        return not names_something(sentence)
    return not _CHANGE.search(sentence) and _DESCRIPTIONS.fullmatch(sentence) is not None

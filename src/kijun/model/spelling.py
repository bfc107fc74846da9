"""When two spellings are the same place name."""

import unicodedata

# Characters that JMA's own files use for one another: 檮原町 and 梼原町, 龍ケ崎 and 龍ヶ崎.
VARIANTS = str.maketrans("檮ヶヵ龍﨑髙竈舘諌曽桧嶋篭·･", "梼ケカ竜崎高竃館諫曾檜島籠・・")


def name_key(name: str) -> str:
    """A name without its width, spacing, case and variant characters."""
    plain = unicodedata.normalize("NFKC", name).casefold().translate(VARIANTS)
    return "".join(char for char in plain if unicodedata.category(char)[0] not in "ZCM")

"""Credit, terms and the disclaimer, worded once for every output. Dictionaries are keyed by language."""

JMA_INDEX = "https://www.jma.go.jp/jma/kishou/know/kijun/index.html"
DATA_LICENCE = "https://www.digital.go.jp/resources/open_data/public_data_license_v1.0"

# JMA's 二次細分区域 in the warning system of May 2026.
NATIONAL_AREA_COUNT = 1805

DISCLAIMER = {
    "en": "These are published criteria, not live warnings. Kijun is not an official JMA service.",
    "ja": "これは公表された発表基準であり、発表中の警報ではありません。"
    "Kijunは気象庁の公式サービスではありません。",
}
CREDIT = {
    "en": "Source: Japan Meteorological Agency, warning criteria tables (PDL 1.0). Processed by Kijun.",
    "ja": "出典：気象庁「警報・注意報発表基準一覧表」（公共データ利用規約 第1.0版）をKijunが加工して作成。",
}

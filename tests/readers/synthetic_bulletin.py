"""Synthetic warning bulletins in JMA's two formats. JMA issued none of them."""

import json

ISSUED = "2026-08-07T22:43:00+09:00"


def xml(areas, *, issued=ISSUED, status="通常", info="発表", title="気象警報・注意報（Ｒ０６）（暴風）"):
    """`areas` maps (code, name) to kinds, each a (code, status)."""
    items = "".join(
        "<Item>"
        + "".join(f"<Kind><Code>{kind}</Code><Status>{state}</Status></Kind>" for kind, state in kinds)
        + f"<Area><Name>{name}</Name><Code>{code}</Code></Area></Item>\n"
        for (code, name), kinds in areas.items()
    )
    return f"""<Report xmlns="http://xml.kishou.go.jp/jmaxml1/">
<Control><Title>{title}</Title><Status>{status}</Status><PublishingOffice>架空気象台</PublishingOffice></Control>
<Head xmlns="http://xml.kishou.go.jp/jmaxml1/informationBasis1/">
<Title>synthetic</Title><ReportDateTime>{issued}</ReportDateTime><InfoType>{info}</InfoType></Head>
<Body xmlns="http://xml.kishou.go.jp/jmaxml1/body/meteorology1/">
<Warning type="気象警報・注意報（市町村等）">{items}</Warning></Body></Report>"""


def zoned(area, kind, zones, *, element='WindSpeed type="最大風速" unit="m/s"'):
    """`zones` maps a name, or "" for the whole area, to its code of 危険度 and its forecast value."""

    def part(inner):
        each = ((name, inner(*pair)) for name, pair in zones.items())
        return "".join(
            f"<Local><AreaName>{name}</AreaName>{text}</Local>" if name else text for name, text in each
        )

    levels = part(lambda code, _: f"<Significancy><Code>{code}</Code></Significancy>")
    values = part(lambda _, value: f"<{element}>{value}</{element.split()[0]}>")
    parts = f"<SignificancyPart><Base>{levels}</Base></SignificancyPart><Part><Base>{values}</Base></Part>"
    return xml({(area, "架空市"): [(kind, "発表")]}).replace(
        "</Kind>", f"<Property>{parts}</Property></Kind>"
    )


def flood(*, name="レベル３氾濫警報", code="30", town="3421500"):
    """架空川's gauge 上橋 reads 4.0 m, is forecast at 5.2 m, and then has no value."""
    station = "<Name>上橋</Name><Code>1</Code>"
    return f"""<Report xmlns="http://xml.kishou.go.jp/jmaxml1/">
<Control><Title>指定河川洪水予報</Title><Status>通常</Status></Control>
<Head><Title>synthetic</Title><ReportDateTime>{ISSUED}</ReportDateTime><InfoType>発表</InfoType>
<Headline><Information type="指定河川洪水予報（予報区域）"><Item>
<Kind><Name>{name}</Name><Code>{code}</Code></Kind>
<Areas><Area><Name>架空川</Name><Code>0</Code></Area></Areas></Item></Information></Headline></Head>
<Body><Warning><Item><Areas><Area><City>架空市</City><CityCode>{town}</CityCode></Area></Areas></Item></Warning>
<MeteorologicalInfos><TimeSeriesInfo><Item><Kind><Property><WaterLevelPart>
<WaterLevel unit="m">4.0</WaterLevel><WaterLevel type="レベル">2</WaterLevel>
<WaterLevel unit="m">5.2</WaterLevel><WaterLevel unit="m" condition="欠測"/>
</WaterLevelPart></Property></Kind><Station>{station}</Station></Item></TimeSeriesInfo></MeteorologicalInfos>
<AdditionalInfo><FloodForecastAddition><HydrometricStationPart><Area>{station}</Area><Criteria>
<WaterLevel type="レベル２氾濫注意水位" unit="m" condition="有効">4.00</WaterLevel>
<WaterLevel type="レベル３避難判断水位" unit="m" condition="無効">0</WaterLevel>
<WaterLevel type="レベル４氾濫危険水位" unit="m" condition="有効">5.10</WaterLevel>
</Criteria></HydrometricStationPart></FloodForecastAddition></AdditionalInfo></Body></Report>"""


def r8(areas, *, issued=ISSUED):
    items = [
        {"areaCode": code, "kinds": [{"code": kind, "status": state} for kind, state in kinds]}
        for (code, _), kinds in areas.items()
    ]
    return json.dumps(
        [{"dataTypeCode": "VPWW58", "reportDatetime": issued, "warning": {"class20Items": items}}]
    )

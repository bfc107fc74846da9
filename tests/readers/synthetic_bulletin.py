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


def r8(areas, *, issued=ISSUED):
    items = [
        {"areaCode": code, "kinds": [{"code": kind, "status": state} for kind, state in kinds]}
        for (code, _), kinds in areas.items()
    ]
    return json.dumps(
        [{"dataTypeCode": "VPWW58", "reportDatetime": issued, "warning": {"class20Items": items}}]
    )

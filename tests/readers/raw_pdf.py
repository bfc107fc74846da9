"""Writes small PDFs operator by operator, for what no renderer can be asked to draw.

The font is a Japanese one that is named but not embedded, and rules are thin filled rectangles.
"""

import zlib

FONT = (
    "<</Type/Font/Subtype/Type0/BaseFont/MS-Mincho/Encoding/{}/DescendantFonts[<</Type/Font/Subtype/CIDFontType2"
    "/BaseFont/MS-Mincho/CIDSystemInfo<</Registry(Adobe)/Ordering({})/Supplement 2>>/DW 1000"
    "/FontDescriptor<</Type/FontDescriptor/FontName/MS-Mincho/FontBBox[0 -140 1000 860]>>>>]>>"
)


def text(x: float, y: float, words: str, size: float = 10, font: str = "F") -> str:
    """Every glyph is `size` wide. Font G does not say which characters it draws."""
    return f"BT /{font} {size} Tf {x} {y} Td <{words.encode('utf-16-be').hex()}> Tj ET\n"


def rule(left: float, bottom: float, right: float, top: float) -> str:
    return f"{left} {bottom} {right - left + 0.5} {top - bottom + 0.5} re f\n"


def grid(xs, ys) -> str:
    return "".join([rule(x, ys[0], x, ys[-1]) for x in xs] + [rule(xs[0], y, xs[-1], y) for y in ys])


PICTURE = "q 595 0 0 842 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /G ID \x7f\nEI Q\n"


def pdf(*pages: str, page_entries: str = "", trailer_entries: str = "") -> bytes:
    kids = " ".join(f"{5 + 2 * index} 0 R" for index in range(len(pages)))
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        f"<</Type/Pages/Count {len(pages)}/Kids[{kids}]>>".encode(),
        FONT.format("UniJIS-UTF16-H", "Japan1").encode(),
        FONT.format("Identity-H", "Private").encode(),
    ]
    for content in pages:
        entries = f"/MediaBox[0 0 595 842]/Resources<</Font<</F 3 0 R/G 4 0 R>>>>{page_entries}"
        objects.append(f"<</Type/Page/Parent 2 0 R/Contents {len(objects) + 2} 0 R{entries}>>".encode())
        packed = zlib.compress(content.encode())
        objects.append(b"<</Length %d/Filter/FlateDecode>>\nstream\n%s\nendstream" % (len(packed), packed))
    data, index = b"%PDF-1.4\n", "0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        index += f"{len(data):010} 00000 n \n"
        data += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    size = len(objects) + 1
    trailer = f"trailer\n<</Size {size}/Root 1 0 R{trailer_entries}>>\nstartxref\n{len(data)}\n%%EOF\n"
    return data + f"xref\n0 {size}\n{index}{trailer}".encode()

"""Leaves out of N-Triples the criteria that repeat some that have conformed, so that each is validated once.

Most of a table is the same all over Japan, or all over its office. No shape compares the criteria of two
phenomena, so the unit is a *section*: one table's criteria for one phenomenon, with their trees. Two
sections conform or fail together if they are the same but for their table's IRI, line numbers and source
texts, and what they link to is described alike.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Container
from functools import cache, lru_cache
from typing import NamedTuple

from kijun import vocabulary
from kijun.vocabulary.namespaces import KIJUN, RDF, RDFS, SKOS

# A run of lines about the criteria of one kind. The groups are its start, the base, area, date and kind.
_RUN = re.compile(rb"^(<([^>#]*/id/)table/([^/>]+)/([^#>]+)#c((?:VXKO-)?\d\d)-).*\n(?:\1.*\n)*", re.M)
# Values of which any one is as valid as another.
_FREE = re.compile(rb'def#(?:(sourceLine|position)> "[1-9]\d*"|(sourceText)> ".+"(?=@ja))')
_LINK = re.compile(rb" (<@[^>]*>) \.\n")
_PART = re.compile(rb"#(?:c|series-)((?:VXKO-)?\d\d)-")
# All that a section's shapes read of the table, area, zones, footnotes and stations that it links to.
_DESCRIPTION = re.compile(
    f"^(<[^>]*>) ((?:{RDF.type}|{SKOS.broader}|{KIJUN.area}) .*)"
    f"|^(<[^>]*#zone-[^>]*>) ({RDFS.label} .*)".encode(),
    re.M,
)


class _TableAddress(NamedTuple):
    base: bytes
    area: bytes
    day: bytes

    def relative(self, text: bytes) -> bytes:
        text = text.replace(b"<" + self.base, b"<@").replace(b"/%s/%s" % (self.area, self.day), b"/{}/{}")
        return text.replace(b"@area/" + self.area, b"@area/{}")

    def absolute(self, iri: bytes) -> bytes:
        return iri.replace(b"{}", self.area, 1).replace(b"{}", self.day).replace(b"@", self.base, 1)


def without_repeats(data: bytes, passed: Container[bytes]) -> tuple[bytes, set[bytes]]:
    """What is left to validate, and the digests to add to `passed` if that conforms, as `data` then does."""
    tables: dict[_TableAddress, dict[str, list[re.Match[bytes]]]] = defaultdict(lambda: defaultdict(list))

    def take(run: re.Match[bytes]) -> bytes:
        if not (kind := _kinds().get(run[5])):
            return run[0]
        tables[_TableAddress(*run.group(2, 3, 4))][kind.phenomenon.notation].append(run)
        return b""

    rest = _RUN.sub(take, data)
    if f"\n<{KIJUN.iri}".encode() in b"\n" + rest:  # What passed did so under another ontology.
        return data, set()
    described: dict[bytes, list[bytes]] = defaultdict(list)
    for node, fact, zone, label in _DESCRIPTION.findall(rest):
        described[node or zone].append(fact or label)
    kept, digests = [rest], set[bytes]()
    for table, runs in tables.items():
        sections = {name: b"".join(run[0] for run in found) for name, found in runs.items()}
        # A table must show every tier, and whether it has series, so its shortest such section stays.
        tiers = {name: {_kinds()[run[5]].tier for run in found} for name, found in runs.items()}
        whole = (name for name in runs if len(tiers[name]) == len(vocabulary.tiers()))
        anchor = min(whole, key=lambda name: len(sections[name]), default=None)
        has_series = b"%d" % (anchor is not None and str(KIJUN.series).encode() in sections[anchor])
        for name, section in sections.items():
            form = _FREE.sub(lambda free: free[1] or free[2], table.relative(section))
            if (links := _links(form, name)) is None:
                return data, set()
            facts = b"\n".join(b" ".join(described[table.absolute(link)]) for link in links)
            digest = hashlib.sha256(has_series + form + table.relative(facts)).digest()
            if anchor in (None, name) or not (digest in passed or digest in digests):
                kept.append(section)
                digests.add(digest)
    return b"".join(kept), digests


@cache
def _kinds() -> dict[bytes, vocabulary.Kind]:
    return {code.encode(): kind for code, kind in vocabulary.kinds().items()}


@lru_cache(maxsize=512)
def _links(form: bytes, phenomenon: str) -> list[bytes] | None:
    """What a section links to outside itself; None if that is a part of another section."""
    outside = []
    for link in dict.fromkeys(_LINK.findall(form)):
        if not (part := _PART.search(link)):
            outside.append(link)
        elif (
            b"{}" not in link
            or part[1] not in _kinds()
            or _kinds()[part[1]].phenomenon.notation != phenomenon
        ):
            return None
    return outside

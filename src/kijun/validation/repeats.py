"""Leaves out of N-Triples the criteria that repeat ones which have passed,
so that each is validated once.

Most of a table is the same all over Japan, or at least all over its office. No shape compares the
criteria of two phenomena, so the unit is a *section*: one table's criteria for one phenomenon, with their
trees. Two sections pass or fail together if they differ only in their table's IRI, line numbers and
source texts, and if the things that they link to are described alike. A new shape that breaks these
assumptions needs a change here. The tests break each constraint in data that has been seen before, to
catch that.

This is kept for speed alone. On a synthetic country of 280 areas it cut the processor time of validation
from 6.8 s to 4.0 s, and a bare load of the same dump took 6.3 s. Without it, a national build would have
no room under its target of 2.5 times a bare load. It works on the text of the N-Triples with regular
expressions, to avoid parsing them. Data that it does not recognise is validated whole.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Container
from functools import cache, lru_cache
from typing import NamedTuple, TypeAlias

from kijun import vocabulary
from kijun.vocabulary.namespaces import KIJUN, RDF, RDFS, SKOS

# Consecutive lines about one kind's criteria, whose subjects are like <…/id/table/3421500/2026-05-28#c05-1>.
# The groups are the start that the lines share, the base IRI, the area, the date and the kind's code.
_RUN = re.compile(rb"^(<([^>#]*/id/)table/([^/>]+)/([^#>]+)#c((?:VXKO-)?\d\d)-).*\n(?:\1.*\n)*", re.M)
# The start of a subject that is one of the dataset's own IRIs.
_BASE = re.compile(rb"^<([^>#]*/id/)", re.M)
# Line numbers, positions and source texts. Any well-formed value of these is as valid as any other.
_FREE = re.compile(rb'def#(?:(sourceLine|position)> "[1-9]\d*"|(sourceText)> ".+"(?=@ja))')
# An object that is one of the dataset's own IRIs, once `_TableAddress.relative` has rewritten it.
_LINK = re.compile(rb" (<@[^>]*>) \.\n")
# The fragment of an IRI that belongs to some kind's criteria. The group is the kind's code.
_PART = re.compile(rb"#(?:c|series-)((?:VXKO-)?\d\d)-")
# All that a section's shapes read of the table, area, zones, footnotes and stations that it links to.
_DESCRIPTION = re.compile(
    f"^(<[^>]*>) ((?:{RDF.type}|{SKOS.broader}|{KIJUN.area}) .*)"
    f"|^(<[^>]*#zone-[^>]*>) ({RDFS.label} .*)".encode(),
    re.M,
)


_RunsByPhenomenon: TypeAlias = dict[str, list[re.Match[bytes]]]


class _TableAddress(NamedTuple):
    """The parts of a table's IRI, which are all that distinguishes one area's copy of a section."""

    base: bytes
    area: bytes
    day: bytes

    def relative(self, text: bytes) -> bytes:
        """Replaces the base with @, and the area and date with {}, so that two tables can be compared."""
        text = text.replace(b"<" + self.base, b"<@").replace(b"/%s/%s" % (self.area, self.day), b"/{}/{}")
        return text.replace(b"@area/" + self.area, b"@area/{}")

    def absolute(self, iri: bytes) -> bytes:
        """Undoes `relative` for one IRI."""
        return iri.replace(b"{}", self.area, 1).replace(b"{}", self.day).replace(b"@", self.base, 1)


def without_repeats(data: bytes, passed: Container[bytes]) -> tuple[bytes, set[bytes]]:
    """Returns what is left to validate, and the digests of the sections in it.

    If what is left conforms then so does all of `data`, and the caller may add the digests to `passed`.
    """
    tables, rest = _split(data)
    if f"\n<{KIJUN.iri}".encode() in b"\n" + rest:
        # The data adds to the ontology, so what passed before did so under other rules.
        return data, set()
    described = _descriptions(rest)
    kept, digests = [rest], set[bytes]()
    for table, runs in tables.items():
        sections = _sections(runs)
        required = _required_section(runs, sections)
        has_series = required is not None and str(KIJUN.series).encode() in sections[required]
        for name, section in sections.items():
            digest = _digest(table, name, section, described, has_series)
            if digest is None:
                return data, set()
            is_repeat = digest in passed or digest in digests
            if not is_repeat or required is None or name == required:
                kept.append(section)
                digests.add(digest)
    return b"".join(kept), digests


def only_sections(data: bytes, phenomena: Container[str]) -> bytes:
    """Leaves out the criteria of all other phenomena, but for one section that the shapes require."""
    tables, rest = _split(data)
    kept = [rest]
    for runs in tables.values():
        sections = _sections(runs)
        required = _required_section(runs, sections)
        kept += [text for name, text in sections.items() if name in phenomena or required in (None, name)]
    return b"".join(kept)


def whole_digest(data: bytes) -> bytes:
    """A digest of all the data but its base IRI, so that a build for another address need not be checked."""
    if first := _BASE.search(data):
        data = data.replace(b"<" + first[1], b"<@")
    return hashlib.sha256(b"whole " + data).digest()


def _sections(runs: _RunsByPhenomenon) -> dict[str, bytes]:
    return {name: b"".join(run[0] for run in found) for name, found in runs.items()}


def _split(data: bytes) -> tuple[dict[_TableAddress, _RunsByPhenomenon], bytes]:
    """Separates the lines about criteria, by table and phenomenon, from all other lines."""
    tables: dict[_TableAddress, _RunsByPhenomenon] = defaultdict(lambda: defaultdict(list))

    def take(run: re.Match[bytes]) -> bytes:
        if not (kind := _kinds().get(run[5])):
            return run[0]
        tables[_TableAddress(*run.group(2, 3, 4))][kind.phenomenon.notation].append(run)
        return b""

    return tables, _RUN.sub(take, data)


def _descriptions(lines: bytes) -> dict[bytes, list[bytes]]:
    """The facts that a section's shapes may read about each node outside the section."""
    described: dict[bytes, list[bytes]] = defaultdict(list)
    for node, fact, zone, label in _DESCRIPTION.findall(lines):
        described[node or zone].append(fact or label)
    return described


def _required_section(runs: _RunsByPhenomenon, sections: dict[str, bytes]) -> str | None:
    """The section that stays even if it is a repeat, because a shape requires all four tiers of a table.

    It is the shortest that has them all. If no section does, this is None, and all of them stay.
    """
    complete = []
    for name, found in runs.items():
        if len({_kinds()[run[5]].tier for run in found}) == len(vocabulary.tiers()):
            complete.append(name)
    return min(complete, key=lambda name: len(sections[name]), default=None)


def _digest(
    table: _TableAddress,
    phenomenon: str,
    section: bytes,
    described: dict[bytes, list[bytes]],
    has_series: bool,
) -> bytes | None:
    """A digest of all that decides whether a section conforms. None if it links into another section."""
    form = _FREE.sub(lambda free: free[1] or free[2], table.relative(section))
    links = _links(form, phenomenon)
    if links is None:
        return None
    facts = b"\n".join(b" ".join(described[table.absolute(link)]) for link in links)
    return hashlib.sha256(bytes([has_series]) + form + table.relative(facts)).digest()


@cache
def _kinds() -> dict[bytes, vocabulary.Kind]:
    return {code.encode(): kind for code, kind in vocabulary.kinds().items()}


@lru_cache(maxsize=512)
def _links(form: bytes, phenomenon: str) -> list[bytes] | None:
    """The IRIs outside a section that it links to. None if one of them is a part of another section."""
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

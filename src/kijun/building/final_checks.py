"""The checks that follow once every area is made, and the lines of the report that say what checked what.

Each area has passed the shapes by itself. What is left is the ontology, pySHACL's check of the cover if
Shifty checked the areas, and the reasoner. They are run on reused areas as on new ones, so the lines are as
true of a rebuild as of a fresh build.
"""

from collections.abc import Callable, Mapping

from kijun.building.cache import AreaRecord
from kijun.building.cover import all_structures, cover_data
from kijun.errors import BuildError
from kijun.rdf.iris import Iris
from kijun.text import counted
from kijun.validation import shacl
from kijun.validation.validators import Validator


def final_checks(
    areas: Mapping[str, AreaRecord],
    iris: Iris,
    dump_segment: Callable[[str], bytes],
    validator: Validator,
    *,
    reason: bool,
) -> list[str]:
    """Returns the report's lines on validation, or raises a BuildError.

    `validator` has checked the areas, and `dump_segment` gives an area's part of the dump.
    """
    if found := shacl.ontology_verdict():
        raise _refusal(found)
    cover = cover_data(areas, iris, dump_segment) if reason or validator is Validator.SHIFTY else []
    structures = counted(len(all_structures(areas)), "structure")
    covered = f"a cover of all {structures} of criterion, from {counted(len(cover), 'table')}"
    every_area = f"every area ({len(areas):,})"
    if validator is Validator.PYSHACL:
        lines = [f"pySHACL checked {every_area}."]
    else:
        _check_cover(cover)
        lines = [f"Shifty checked {every_area}. pySHACL checked {covered}."]
    if reason:
        _reason_over(cover)
        lines.append(f"OWL: consistent. HermiT checked the ontology and {covered}.")
    return lines


def _check_cover(cover: list[bytes]) -> None:
    """Stops the build, even with --keep-going, since the areas outside the cover may have the same fault."""
    if found := Validator.PYSHACL.verdict(*cover):
        raise _refusal(
            found,
            "pySHACL found this in the cover, but Shifty missed it, and may have missed it in other areas "
            "too. Build with --validator pyshacl, and please report the fault",
        )


def _refusal(found: shacl.Validation, *advice: str) -> BuildError:
    report = found.report.serialize(format="nt", encoding="utf-8")
    return BuildError([*map(str, found.violations), *advice], [report])


def _reason_over(cover: list[bytes]) -> None:
    from kijun.validation.consistency import is_consistent

    if not is_consistent(b"".join(cover)):
        raise BuildError(["OWL: inconsistent. HermiT found that the criteria contradict the ontology"])

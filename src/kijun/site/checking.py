"""`kijun check` on the web.

`compare` reads the values from a query string for `CheckForm`, the form on an area's page. It takes the same
parameters as the JSON route /check.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from kijun.check.names import inputs_of
from kijun.check.verdicts import (
    NOTICE,
    CheckReport,
    KindResult,
    Verdict,
    check,
    collect,
    inputs,
    is_concerned,
    zone_words,
)
from kijun.dataset.catalog import Catalog
from kijun.errors import KijunError, StoreError
from kijun.model.areas import Edition
from kijun.model.conditions import AnnexReference, walk
from kijun.model.tables import Criterion
from kijun.prose.messages import bilingual

Parameters = Mapping[str, list[str]]

# The form's button. Without it, the parameters of an area page's address are not values to check.
SUBMIT = "check"


def single(parameters: Parameters, name: str) -> str:
    """The value of a parameter, or an empty string if it is absent. Giving it twice is an error."""
    return collect((name, value) for value in parameters.get(name, [])).get(name, "")


def compare(
    catalog: Catalog, area: str, parameters: Parameters, language: str, *, labels: bool = False
) -> CheckReport:
    """Checks an area against a query string. Every parameter but `zone`, `date` and `as-of` is a value."""
    pairs = (
        (name, value)
        for name, found in parameters.items()
        if name not in ("zone", "date", "as-of")
        for value in found
    )
    day, as_of = (iso_day(single(parameters, name)) for name in ("date", "as-of"))
    return check(
        catalog,
        area,
        collect(pairs),
        zones=parameters.get("zone", []),
        date=day,
        as_of=as_of,
        language=language,
        labels=labels,
    )


def iso_day(text: str) -> date | None:
    if not text:
        return None
    if re.fullmatch("[0-9]{4}-[0-9]{2}-[0-9]{2}", text):
        with suppress(ValueError):
            return date.fromisoformat(text)
    raise KijunError(bilingual("check.bad_date", text=repr(text[:50])))


@dataclass(frozen=True)
class FormResult:
    """`touched` holds the results that the given values bear on, by verdict, and `others` the rest."""

    touched: dict[Verdict, list[KindResult]]
    others: list[KindResult]
    report: CheckReport


class CheckForm:
    """The form on an area's page. Once it has been sent, it has either an `outcome` or an `error`.

    `first` holds the fields that are always shown, and `more` those that are folded away.
    """

    def __init__(
        self, catalog: Catalog, edition: Edition, has_grids: bool, parameters: Parameters, language: str
    ) -> None:
        self._edition = edition
        self._language = language
        self._known = list(inputs(edition))
        self.notice = NOTICE[language]
        self.zones = zone_words(edition)
        in_table = [each for each in edition.table.criteria if not _refers_to_annex(each)]
        offered = inputs(edition) if has_grids else inputs_of(in_table)
        # Rows with a heading of their own are the everyday ones: wind, snow, waves and fog.
        everyday = inputs_of([each for each in in_table if each.basis] or in_table)
        self.first = [each for each in everyday if each.type == "number"]
        self.more = [each for each in offered if each not in self.first]
        self.sent: dict[str, list[str]] = {}
        self.outcome: FormResult | None = None
        self.error = ""
        if SUBMIT in parameters:
            self.sent = _filled_fields(parameters)
            self._check(catalog)

    def _check(self, catalog: Catalog) -> None:
        edition, language = self._edition, self._language
        try:
            report = compare(catalog, edition.area.key, self.sent, language, labels=True)
        except StoreError:
            # The store's failure is not the reader's mistake, so it is not shown beside the form.
            raise
        except KijunError as error:
            self.error = error.text(language)
            return
        self.outcome = _outcome(report)
        # The date may have chosen an edition that asks for other values than the page's does.
        judging = catalog.edition(edition.area, report.as_of)
        self._known += inputs(judging)
        own = {each.name for each in inputs(edition)}
        self.more += [each for each in inputs(judging) if each.name not in own]
        self.zones = list(dict.fromkeys([*self.zones, *zone_words(judging)]))
        # A link may name a zone by a class or a kindred word. It gets a box too, so that it is sent again.
        self.zones += [word for word in dict.fromkeys(self.sent.get("zone", [])) if word not in self.zones]

    @property
    def judged_elsewhere(self) -> bool:
        """Whether the date chose another edition than the one on the form's page."""
        return self.outcome is not None and self.outcome.report.as_of != self._edition.table.as_of

    def value(self, name: str) -> str:
        return self.sent.get(name, [""])[0]

    def label(self, name: str) -> str:
        """The label of the field called `name`, for telling the reader which value is missing."""
        return next((each.label[self._language] for each in self._known if each.name == name), name)


def _filled_fields(parameters: Parameters) -> dict[str, list[str]]:
    """Drops the button and the empty fields, which a browser sends too."""
    filled = {name: [value for value in found if value.strip()] for name, found in parameters.items()}
    return {name: found for name, found in filled.items() if found and name != SUBMIT}


def _outcome(report: CheckReport) -> FormResult:
    touched = list(filter(is_concerned, report.results))
    order = (Verdict.MET, Verdict.UNKNOWN, Verdict.NOT_MET, Verdict.NO_CRITERION)
    by_verdict = {verdict: [each for each in touched if each.verdict is verdict] for verdict in order}
    return FormResult(by_verdict, [result for result in report.results if result not in touched], report)


def _refers_to_annex(criterion: Criterion) -> bool:
    nodes = walk(criterion.condition) if criterion.condition else ()
    return any(isinstance(node, AnnexReference) for node in nodes)

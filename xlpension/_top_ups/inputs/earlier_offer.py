"""The offer that is being revised. Its basis and its level stand, whatever else the run is given."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from xlpension._base.errors import Findings
from xlpension._base.quantity import YES_OR_NO, payable_cents, show_value
from xlpension._inputs.lists.column_choices import IGNORE, ColumnAnswer
from xlpension._inputs.settings import Layer, Setting
from xlpension._inputs.settings.settled import Settled, settle
from xlpension._inputs.sources import GivenSheets, Sources
from xlpension._offers.elections import read_elections
from xlpension._offers.layout import ELECTIONS
from xlpension._offers.offer import NO_REPLY, Offer
from xlpension._offers.reading import read_offer
from xlpension._offers.stored_sheet import StoredSheet
from xlpension._top_ups.inputs import MODEL, OBJECTIVE_SETTINGS, stored_settings
from xlpension._top_ups.inputs.basis import Basis
from xlpension._top_ups.inputs.basis_notice import NOT_CHOSEN
from xlpension._top_ups.inputs.own_tables import GivenTables, OwnTables
from xlpension._top_ups.inputs.stored_basis import assumptions_from, differing_tables, origins_from
from xlpension._top_ups.model.assumptions import DEFINITIONS, Assumptions
from xlpension._top_ups.model.band_pricing import Schedule

EARLIER_OFFER = "Earlier offer"
_YES, _NO = YES_OR_NO
# The member workbook's own sheets are the lowest of the user's layers.
_DEPTH_OF_THE_MEMBER_FILE = 0


@dataclass(frozen=True)
class EarlierOffer:
    """`elections` are the replies on its sheet, by id."""

    offer: Offer
    file_name: str
    elections: Mapping[str, str]

    @property
    def origin(self) -> str:
        return f"the offer {self.offer.name}"

    @cached_property
    def sheets(self) -> Mapping[str, StoredSheet]:
        return {sheet.name: sheet for sheet in self.offer.background}

    @cached_property
    def assumptions(self) -> Assumptions:
        return assumptions_from(self.offer.background)

    @property
    def schedule(self) -> Schedule | None:
        """The ages and rates that the offer pays, if it pays by age bands."""
        sheet = self.sheets.get(stored_settings.BANDS_PAID)
        return stored_settings.schedule_from(sheet) if sheet else None

    @property
    def level_to_reach(self) -> float:
        """Age bands pay their rates whatever the level, and are only judged against the target."""
        return self.offer.terms.target if self.schedule else self.offer.terms.level

    def with_its_objective(self, settings: Mapping[str, Setting]) -> dict[str, Setting]:
        """The job's settings, with the offer's level and confidence in place of any objective of theirs."""
        others = {name: setting for name, setting in settings.items() if name not in OBJECTIVE_SETTINGS}
        return others | self._as_settings(
            {"target": self.level_to_reach, "confidence": self.offer.terms.confidence}
        )

    def with_its_column_choices(self, answers: Sequence[ColumnAnswer]) -> list[ColumnAnswer]:
        """This run's own answers, and then what was chosen for the offer, where that does not clash."""
        answered = {answer.use for answer in answers} - {IGNORE}
        earlier = stored_settings.column_choices_from(self.sheets[stored_settings.COLUMNS], self.file_name)
        return [*answers, *(choice for choice in earlier if choice.use not in answered)]

    def basis_in_place_of(
        self, asked: Basis, own_tables: OwnTables, given_tables: GivenTables, sources: Sources
    ) -> Basis:
        """The offer's basis. `asked` is the one that the run's own input would have given.

        Where that differs, a flag or a file of assumptions is refused. The member workbook is only warned of,
        since it may have been used for what-ifs since the offer.
        """
        findings = sources.findings
        settled = settle(MODEL, sources.layers, findings)
        free = [name for name in self._free_options() if name in asked.given]
        assumptions = replace(self.assumptions, **{name: getattr(asked.assumptions, name) for name in free})
        for name, shown in self._differing_options(asked, settled, assumptions):
            is_saved = settled.depths[name] == _DEPTH_OF_THE_MEMBER_FILE
            self._keep(f"{settled.place(name)}: the offer's {name} is {shown}", is_saved, findings)
        for name, was_named in _tables_brought(own_tables, given_tables):
            if name in differing_tables(asked.assumptions, assumptions):
                table = name.replace("_", " ")
                self._keep(f"The table of {table} is not the offer's", not was_named, findings)

        if schedule := self.schedule:
            bands = stored_settings.bands_for_all_ages(schedule, self.origin)
            assumptions = replace(assumptions, bands=bands, band_count=None)
        origins = origins_from(self.offer.background) | {name: asked.origins[name] for name in free}
        given = [name for name, origin in origins.items() if not origin.startswith(NOT_CHOSEN)]
        carried_over = self._settings()
        sources.layers.insert(0, Layer(list(carried_over.values())))
        job_settings = {**carried_over, **asked.job_settings}
        return Basis(self.offer.terms.basis, True, assumptions, origins, frozenset(given), job_settings)

    def check_objective(
        self,
        figures: Mapping[str, float],
        settings: Mapping[str, Setting],
        is_saved: bool,
        findings: Findings,
    ) -> None:
        """A target, a budget or a confidence may be given again, but not changed."""
        for name, figure in figures.items():
            offered = getattr(self.offer.terms, name)
            if offered not in (figure, payable_cents(figure) / 100 if name == "budget" else figure):
                shown = show_value(OBJECTIVE_SETTINGS[name], offered, "not set")
                self._keep(f"{settings[name].place}: the offer's {name} is {shown}", is_saved, findings)

    def _free_options(self) -> Iterator[str]:
        """A corrected file may write its dates another way, and an offer may have lacked a transfer date."""
        yield "date_order"
        if self.assumptions.transfer_date is None:
            yield "transfer_date"

    def _differing_options(
        self, asked: Basis, settled: Settled[Assumptions], assumptions: Assumptions
    ) -> Iterator[tuple[str, str]]:
        """Each option that the user set to something else, with the offer's value in words."""
        if asked.named_by_user and asked.name != self.offer.terms.basis:
            yield "basis", self.offer.terms.basis
        for name in DEFINITIONS:
            offered = getattr(assumptions, name)
            if name in asked.given and offered not in (
                getattr(settled.values, name),
                getattr(asked.assumptions, name),
            ):
                yield name, show_value(DEFINITIONS[name], offered, "blank")

    def _keep(self, difference: str, is_saved: bool, findings: Findings) -> None:
        if is_saved:
            findings.warnings.append(f"{difference}. A revision keeps the offer's, so this was not used.")
        else:
            findings.problems.append(
                f"{difference}, and a revision keeps the offer's. Leave this out, or make a new offer "
                "instead."
            )

    def _settings(self) -> dict[str, Setting]:
        """The job's settings that a revision takes from the offer, unless it is given others."""
        terms = self.offer.terms
        values = stored_settings.settings_from(self.sheets[stored_settings.SETTINGS]) | {
            "reply_by": terms.reply_by,
            "no_reply": terms.no_reply,
            "voluntary_offer": _YES if terms.is_voluntary else _NO,
            "employer_name": terms.employer,
        }
        return self._as_settings(values)

    def _as_settings(self, values: Mapping[str, object]) -> dict[str, Setting]:
        return {
            name: Setting(name, value, self.origin, self.origin) for name, value in values.items() if value
        }


def _tables_brought(own_tables: OwnTables, given: GivenTables) -> Iterator[tuple[str, bool]]:
    """Each table that came with the run, and whether it was named for it and is not just a sheet."""
    for name, table in own_tables.scheme.items():
        if table:
            yield name, given.scheme.get(name) is not None
    if own_tables.taxes or own_tables.changed_taxes:
        yield "taxes", given.tax_table is not None
    if own_tables.life_tables or own_tables.catalogue:
        yield "life_tables", given.mortality is not None


def read_earlier_offer(path: Path, sources: Sources) -> EarlierOffer:
    """The offer, with the elections on its sheet. Faults in those go to the findings."""
    file = read_offer(path, sources, EARLIER_OFFER)
    offer = file.offer
    if file.elections is None:
        sources.findings.warnings.append(
            f"{file.file_name} has no sheet {ELECTIONS}, so no replies were kept."
        )
        return EarlierOffer(offer, file.file_name, {})
    elections = zip(
        offer.known_ids, read_elections(GivenSheets([file.elections]), offer, sources), strict=True
    )
    replies = {member_id: election for member_id, election in elections if election != NO_REPLY}
    return EarlierOffer(offer, file.file_name, replies)

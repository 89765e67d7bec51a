"""The buttons that make and revise an offer, and write its option forms. The member workbook is in front."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from xlpension._base.errors import InputError
from xlpension._base.offer_files import are_an_offers_sheets
from xlpension._base.plurals import counted
from xlpension._base.saving import Folder, save
from xlpension._base.text_direction import without_controls
from xlpension._excel import onedrive
from xlpension._excel.bridge import xlwings
from xlpension._excel.messages import line_on_warnings, paragraphs_of, warning_lines, with_what_fits
from xlpension._excel.remembered_answers import remembered
from xlpension._excel.snapshots import answer_from, kept_beside, sheets_in
from xlpension._inputs.cells import is_blank, key, listing, quote
from xlpension._inputs.cells.numbers import read_value
from xlpension._inputs.sources import Sources
from xlpension._offers.offer import Offer
from xlpension._offers.reading import read_offer
from xlpension._top_ups.buttons.kept_inputs import input_copies
from xlpension._top_ups.buttons.running import run_and_write
from xlpension._top_ups.inputs.answers.filled_workbook import COLUMNS, QUERIES
from xlpension._top_ups.inputs.earlier_offer import EARLIER_OFFER, EarlierOffer
from xlpension._top_ups.inputs.offer_terms import REPLY_BY
from xlpension._top_ups.job import Request, run_job
from xlpension._top_ups.job.offer import check_offer_path, for_an_offer, offer_of
from xlpension._top_ups.job.offer.results import OfferRun
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.report.documents import Documents
from xlpension._top_ups.report.offer import offer_output, statements_with_forms

_NO_OFFER = "No offer was written."
_NO_FORMS = "No option form was written."
_IDS_NAMED = 3


@xlwings.func
def before_an_offer(snapshot: str, name: str, _place: str, _full_name: str) -> list[str]:
    """A message if the wrong workbook is in front. The second item is empty if it has no date for replies."""

    def look(copy: Path) -> list[str]:
        sheets = sheets_in(copy)
        sheet_names = {grid.sheet for grid in sheets if grid.sheet}
        cure = "Switch to the member workbook, and press the button there."
        if are_an_offers_sheets(sheet_names):
            raise InputError(f"{name} is an offer. {cure}")
        if {QUERIES, COLUMNS} <= sheet_names:
            raise InputError(f"{name} is a query workbook. {cure}")
        sources = Sources()
        sources.add_lowest_layer(sheets)
        (layer,) = sources.layers
        named = {key(setting.name) for setting in layer.settings if not is_blank(setting.value)}
        return ["", REPLY_BY.name if key(REPLY_BY.name) in named else ""]

    return answer_from(snapshot, name, "", look)


@xlwings.func
def make_offer(snapshot: str, name: str, choices: str, full_name: str) -> list[str]:
    """Write an offer or a revision, with a copy of the workbook that was read beside it, and open it.

    The `choices` are the earlier offer, the new one's path, the date for replies, and the forms' format and
    folder. Any but the path may be empty.
    """
    earlier, place, typed_date, form_format, form_folder = choices.split("\n")
    path, web_note = onedrive.local_place(place, "offer is")

    def act(copy: Path) -> list[str]:
        check_offer_path(path)
        kept = kept_beside(path, copy)
        # Faults in the date or the earlier offer are raised here, since no query workbook could mend them.
        reply_by = read_value(typed_date, REPLY_BY, REPLY_BY.label) if typed_date.strip() else None
        sources = Sources()
        request = Request(copy, {REPLY_BY.name: reply_by}, answers=remembered(full_name))
        request = for_an_offer(request, onedrive.local_input(earlier) if earlier else None, sources)
        sources.findings.raise_problems()

        def write(run: Run) -> list[str]:
            made = offer_of(run.with_member_file_named(kept.name), request)
            if form_format:
                forms, on_the_forms = _new_forms(made, form_format, form_folder)
            else:
                forms, on_the_forms = Documents([], []), "For the members' forms, press Option forms."
            outputs = [offer_output(made, path), *input_copies(run, copy, kept), *forms.outputs]
            folder = Folder(path.parent) if web_note else forms.folder
            leftovers = save(outputs, [], overwrite=False, folder=folder)
            lines = [
                _on_the_offer(made.offer, path),
                web_note,
                _on_the_earlier_offer(request.earlier) if request.earlier else "",
                on_the_forms,
                f"The members as read are kept in {kept.name}.",
            ]
            opening = "\n".join(filter(None, lines)) + line_on_warnings(made, "see the Record sheet")
            return [_with_details(opening + warning_lines([*forms.warnings, *leftovers]), made), str(path)]

        return run_and_write(request, sources, _NO_OFFER, write)

    return answer_from(snapshot, name, _NO_OFFER, act)


def _on_the_offer(offer: Offer, path: Path) -> str:
    total = without_controls(offer.terms.money(offer.total))
    return f"Wrote {path.name}, which offers {total} to {counted(offer.member_count)}."


def _on_the_earlier_offer(earlier: EarlierOffer) -> str:
    return f"The replies in {earlier.file_name} were read as last saved. Use only the new offer from now on."


def _with_details(opening: str, made: OfferRun) -> str:
    """The offer's name and date come first. Its own warnings matter more than the rest of the summary."""
    headline, *others = paragraphs_of(made)
    warnings = [warning for warning in made.record.warnings if warning not in made.run.record.warnings]
    return with_what_fits(opening, [headline, *(f"Warning: {warning}" for warning in warnings), *others])


def _new_forms(made: OfferRun, kind: str, chosen_folder: str) -> tuple[Documents, str]:
    """The statements with their forms, which may replace nothing, and what to say once they are saved."""
    folder, web_note = onedrive.local_folder(chosen_folder, "statements are")
    forms = statements_with_forms(made, folder, kind)
    if forms.in_place_of():
        raise InputError(f"{folder}: it holds statements already. Move them, or choose another folder.")
    written = f"Wrote a statement with an option form for {counted(len(forms.outputs))} in {folder}."
    return forms, f"{written} {web_note}".rstrip()


@xlwings.func
def make_option_forms(snapshot: str, name: str, choices: str, full_name: str) -> list[str]:
    """Write the forms of an offer that has been made. The `choices` are it, and their format and folder."""
    chosen_offer, form_format, form_folder = choices.split("\n")

    def act(copy: Path) -> list[str]:
        sources = Sources()
        file = read_offer(onedrive.local_input(chosen_offer), sources, EARLIER_OFFER)
        # A revision that changes nobody works out the offer's own figures, and needs none of its replies.
        earlier = EarlierOffer(file.offer, file.file_name, {})
        request = Request(copy, answers=remembered(full_name), is_for_an_offer=True, earlier=earlier)

        def write(run: Run) -> list[str]:
            revised = offer_of(run, request)
            _refuse_other_data(revised.offer, earlier, name)
            # The revision's amounts are the same, and are in the order that the members now have.
            offer = replace(file.offer, amounts=revised.offer.amounts)
            made = _as_first_made(offer, request) or replace(revised, offer=offer)
            forms, on_the_forms = _new_forms(made, form_format, form_folder)
            leftovers = save(forms.outputs, [], overwrite=False, folder=forms.folder)
            message = f"{on_the_forms} They are for the offer {offer.name}, which is unchanged."
            if left_out := offer.member_count - len(forms.outputs):
                message += f" This release cannot work out the amounts of the other {left_out:,} again."
            return [message + warning_lines([*forms.warnings, *leftovers]), ""]

        return run_and_write(request, sources, _NO_FORMS, write)

    return answer_from(snapshot, name, _NO_FORMS, act)


def _refuse_other_data(revised: Offer, earlier: EarlierOffer, workbook: str) -> None:
    """A statement shows the member's data beside their amount, so the two must belong together."""
    changed = [quote(change.member_id) for change in revised.latest_changes]
    if changed:
        difference = f"the data of {counted(len(changed))} ({listing(changed, most=_IDS_NAMED)})"
    elif revised.terms.transfer_date != earlier.offer.terms.transfer_date:
        difference = "its transfer_date"
    else:
        return
    raise InputError(
        f"{workbook} differs from {earlier.file_name} in {difference}. Switch to the workbook that the offer "
        "was made from. Or, to correct the offer, press Revise offer."
    )


def _as_first_made(offer: Offer, request: Request) -> OfferRun | None:
    """A first offer made again, if the workbook still gives it. Its forms then name the board pack's run."""
    if offer.revision:
        return None
    first_request = replace(request, arguments={REPLY_BY.name: offer.terms.reply_by}, earlier=None)
    with suppress(InputError):
        made = offer_of(run_job(first_request, Sources()), first_request)
        if made.offer.name == offer.name:
            return made
    return None

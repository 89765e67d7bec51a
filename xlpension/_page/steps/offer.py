"""The sixth step: fix the top-ups as an offer, or revise one."""

from collections.abc import Iterator
from pathlib import Path

from xlpension._base.plurals import counted
from xlpension._page.answers import answers_in_the_files
from xlpension._page.blocks import Block, Button, FileSlot, Group, Listing, Remarks, Step, StepLink
from xlpension._page.frame import step_in_words
from xlpension._page.reading import request_for
from xlpension._page.scene import Done, NewFile, Scene
from xlpension._page.sources import PageSources
from xlpension._page.steps.documents import FORMATS, as_one_zip, prepare_for_statements
from xlpension._page.work import EARLIER_OFFER
from xlpension._pdf.blocks import Text
from xlpension._top_ups.inputs.offer_terms import OFFER_TERMS
from xlpension._top_ups.job import run_job
from xlpension._top_ups.job.offer import for_an_offer, offer_of
from xlpension._top_ups.job.offer.results import NEXT_STEP, OfferRun
from xlpension._top_ups.report.offer import offer_output, statements_with_forms

MAKE, FORMS = "download_offer", "download_forms"
SETTINGS = tuple(OFFER_TERMS)
_ABOUT = (
    "An offer fixes each member's amount, so that nothing that happens later can move it. Keep its workbook "
    "safe, since the payment is made from it."
)
_ABOUT_A_REVISION = (
    "Load an offer here only to correct it from the member file. A revision keeps that offer's basis and "
    "level, so its figures may differ from those above."
)


def step(scene: Scene) -> Step:
    is_a_revision = scene.work.file(EARLIER_OFFER) is not None
    # A revision has its own basis, and knows which queries the earlier offer settled.
    obstacles = [] if is_a_revision else list(_obstacles(scene))
    is_ready = is_a_revision or (scene.run is not None and not obstacles)
    label = "Make the revised offer" if is_a_revision else "Make the offer"
    on_forms = "One zip, with each member's statement and the form that they send back."
    buttons = [
        Button(MAKE, label, "It downloads as a workbook.", is_main=True, is_available=is_ready),
        *(
            Button(f"{FORMS}:{kind}", f"Option forms in {name}", on_forms, is_available=is_ready)
            for kind, name in FORMATS.items()
        ),
    ]
    blocks = [Text(_ABOUT), *obstacles, scene.settings.group("", SETTINGS), Group("", buttons, "columns")]
    made = scene.memory.offer.if_known(_inputs(scene))
    if made:
        blocks += _as_made(made)
    earlier = FileSlot(EARLIER_OFFER, "Offer to revise", _ABOUT_A_REVISION)
    blocks.append(Group("Correct an earlier offer", [Group("", [earlier], "columns")]))
    if scene.settings.have_errors(SETTINGS):
        return Step(blocks, "To mend", needs_attention=True)
    return Step(blocks, made.offer.name if made else "")


def _obstacles(scene: Scene) -> Iterator[Block]:
    links = []
    query_count = scene.run.ledger.query_count if scene.run else 0
    if query_count:
        links.append(
            StepLink("queries", f"Answer {counted(query_count, 'query')} in {step_in_words('queries')}")
        )
    if columns := scene.reading.columns_to_confirm:
        unused = counted(len(columns), "unused column")
        links.append(StepLink("members", f"Confirm {unused} in {step_in_words('members')}"))
    if links:
        yield Remarks(
            "warning", "No offer is made while a query stands, or an unused column could bear on pay."
        )
        yield Group("", links, "across")


def _as_made(made: OfferRun) -> Iterator[Block]:
    offer = made.offer
    money = offer.terms.money
    lines = made.opening_lines()
    if offer.revision:
        lines |= made.revision_lines()
    else:
        lines["Offered"] = f"{money(offer.total)}, for {counted(offer.member_count)}"
    yield Listing.of_figures("The offer", lines)
    if offer.revision:
        yield Remarks("note", NEXT_STEP, list(made.change_lines()))


def _inputs(scene: Scene) -> object:
    return scene.top_up_work, scene.work.file(EARLIER_OFFER)


def _made(scene: Scene) -> OfferRun:
    def make() -> OfferRun:
        work = scene.top_up_work
        sources = PageSources(work)
        request = request_for(work, answers_in_the_files(work, sources), sources.findings)
        request = for_an_offer(request, scene.work.file(EARLIER_OFFER), sources)
        if request.earlier is None:
            scene.reading.refuse_without_a_basis()
        return offer_of(run_job(request, sources), request)

    return scene.memory.offer.of(_inputs(scene), make)


def make(scene: Scene) -> Done:
    made = _made(scene)
    path, write = offer_output(made, Path(f"offer-{made.offer.name}.xlsx"))
    on_screen = scene.attempt.findings.warnings
    warnings = [warning for warning in made.record.warnings if warning not in on_screen]
    return Done(
        NewFile(path.name, write), f"Load it with the replies in {step_in_words('payment')}.", warnings
    )


def forms(scene: Scene, kind: str) -> Done:
    made = _made(scene)
    folder = prepare_for_statements(scene, made.run, kind, f"forms-{made.offer.name}")
    return as_one_zip(statements_with_forms(made, folder, kind))

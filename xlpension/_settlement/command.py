"""The settle command."""

from collections.abc import Sequence
from pathlib import Path

import click

from xlpension._base.text_direction import without_controls
from xlpension._runs import options
from xlpension._runs.options import PATH, STANDARD_OUTPUT, Options


@click.command()
@click.argument("offer", type=PATH)
@click.option("--paid-on", metavar="DATE", help="The day of payment, such as 2027-06-30.")
@click.option(
    "--elections", type=PATH, metavar="FILE", help="The replies, in place of the offer's own sheet."
)
@click.option(
    "--no-reply", metavar="stay|move", help="Whether those who have not replied stay, or move and are paid."
)
@click.option("--interest", metavar="RATE", help="Yearly, from the transfer date, such as 8%. It may be 0.")
@click.option(
    "--paid",
    type=PATH,
    multiple=True,
    metavar="PAYMENTS.csv",
    help="A payment file that was sent. Repeatable.",
)
@click.option("--budget", metavar="AMOUNT", help="Share what is spare of this among those who move.")
@options.SHEET
@options.COLUMN
@options.ENCODING
@click.option(
    "--csv", "csv_path", metavar="PAYMENTS.csv", help="Write the payment file; - is standard output."
)
@options.REPORT
@options.JSON
def settle(
    offer: Path,
    elections: Path | None,
    paid: Sequence[Path],
    sheet: str | None,
    columns: Sequence[str],
    encoding: str | None,
    csv_path: str | None,
    report: Path | None,
    as_json: bool,
    **terms: str | None,
) -> None:
    """Pay an offer: write the payment file, and a report that reconciles it.

    OFFER is the workbook that xlpension offer wrote, or its latest revision. Give every earlier payment file
    with --paid, so that nobody is paid twice. With no output named, both files are written beside the offer.
    """
    # These are imported here so that `xlpension --help` does not wait for them.
    from xlpension._settlement.job import Request, run_job
    from xlpension._settlement.report.outputs import payment_output, report_outputs

    given = Options([], [], report, as_json, csv_path)
    payments = None if csv_path in (None, STANDARD_OUTPUT) else Path(str(csv_path))
    folders = [path.parent for path in (offer, payments, *paid) if path]
    request = Request(
        offer, terms, elections, paid, sheet, given.columns(columns), encoding, folders, from_flags=True
    )
    run = run_job(request, given.sources)

    stem = without_controls(offer.stem)
    paid_on = run.settlement.terms.paid_on
    if not (report or as_json or csv_path is not None):
        payments = offer.with_name(f"{stem}-payments-{paid_on}.csv")
    given.hand_over(
        run,
        report_outputs,
        offer.with_name(f"{stem}-settlement-{paid_on}.xlsx"),
        run.write_csv if csv_path == STANDARD_OUTPUT else None,
        others=[payment_output(run, payments)] if payments else [],
    )

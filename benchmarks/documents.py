"""The board pack against the report, and statements as PDF against those as workbooks."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.payroll import TRANSFER, write_payroll
from benchmarks.timing import in_a_process


def _payroll(folder: Path, count: int) -> list[object]:
    path = write_payroll(folder / "payroll.csv", count)
    return [path, "--basis", "za-2027", "--set", f"transfer_date={TRANSFER}", "--budget", 200_000 * count]


def pack_against_the_report(folder: Path, count: int) -> str:
    run = ("-m", "xlpension", "allocate", *_payroll(folder, count), "--csv", folder / "results.csv")
    outputs = ((), ("-o", folder / "report.xlsx"), ("--pack", folder / "pack.pdf"))
    alone, report, pack = (min(in_a_process(*run, *flags)[0] for _ in range(2)) for flags in outputs)
    return (
        f"The pack on {count:,} members: adds {(pack - alone) / (report - alone):.2f} times what the report "
        f"does ({pack - alone:.1f} s)"
    )


def statements(folder: Path, count: int, kind: str) -> tuple[float, float]:
    flags = ("--statements", folder / f"{kind}-{count}", "--statement-format", kind)
    return in_a_process("-m", "xlpension", "allocate", *_payroll(folder, count), *flags)


def measure(folder: Path) -> Iterator[str]:
    yield pack_against_the_report(folder, 250)
    yield pack_against_the_report(folder, 100_000)
    (ours, megabytes), (workbooks, _) = (statements(folder, 5_000, kind) for kind in ("pdf", "xlsx"))
    yield (
        f"5,000 PDF statements: {ours / workbooks:.2f} times as many .xlsx ({ours:.0f} s); {megabytes:.0f} "
        f"MB, and {statements(folder, 500, 'pdf')[1]:.0f} MB for 500"
    )

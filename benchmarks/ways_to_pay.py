"""The payroll with ten rates chosen, and with the studies in its JSON, against the same as lump sums."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.payroll import TRANSFER, write_payroll
from benchmarks.timing import in_a_process


def measure(folder: Path, count: int = 1_000_000) -> Iterator[str]:
    payroll, bands, exits = write_payroll(folder / "payroll.csv", count), folder / "b.csv", folder / "e.csv"
    bands.write_text("From age,Rate\n" + "".join(f"{age},\n" for age in range(20, 60, 4)), encoding="utf-8")
    rates = (f"{age},0.05,0.001,0.003,{0.05 * (age >= 55)}\n" for age in range(20, 60))
    exits.write_text("Age,Withdrawal,Ill health,Death,Retirement\n" + "".join(rates), encoding="utf-8")
    job = ("-m", "xlpension", "allocate", payroll, "--basis", "za-2027", "--set", f"transfer_date={TRANSFER}")
    job += ("--budget", 200_000 * count, "--csv", folder / "results.csv")
    cases = {
        "as lump sums": (),
        "with ten rates chosen": ("--bands", bands),
        "with ten rates and their ages chosen": ("--set", "pay_as=age bands", "--set", "band_count=10"),
        "with the JSON too": ("--json",),
    }
    rounds = [[in_a_process(*job, *flags) for flags in cases.values()] for _ in range(3)]
    results = dict(zip(cases, map(min, zip(*rounds, strict=True)), strict=True))
    results["with the JSON and an Exits table"] = in_a_process(*job, "--json", "--exits", exits)
    yardstick, _ = results.pop("as lump sums")
    for name, (seconds, megabytes) in results.items():
        yield (
            f"A payroll of {count:,} {name}: {seconds / yardstick:.1f} times lump sums "
            f"({seconds:.1f} s against {yardstick:.1f} s), {megabytes:.0f} MB"
        )

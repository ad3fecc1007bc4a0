"""What a change of traffic costs, in fresh builds: re-plan, verify, script it and report it."""

import random
from pathlib import Path

import click

import tegen
from benchmarks.networks import reference_cases
from benchmarks.process import run_tegen
from benchmarks.report import reporting

PLATFORMS = {"mt": "junos", "rsvp": "iosxr"}  # IOS XR has no mt mode
NOISE = 0.25
MOST_BUILDS = 5


def moved_traffic(inventory: Path) -> Path:
    """Writes the inventory's traffic beside it, with each demand moved at random."""
    rng, demands = random.Random(1), tegen.load_inventory(inventory).traffic.demands
    rows = (
        f"{source},{target},{round(rate * (1 + rng.uniform(-NOISE, NOISE))) / 1000}k\n"
        for (source, target), rate in demands.items()
    )
    file = inventory.with_name("moved.csv")
    file.write_text("".join(["source,target,rate\n", *rows]), "utf-8")
    return file


def loop(inventory: Path, mode: str, folder: Path) -> list[float]:
    """Returns the processor seconds of a fresh build, and then of each command of the loop."""
    old, new = folder / "old", folder / "new"
    build = ("build", inventory, "--mode", mode, "--platform", PLATFORMS[mode])
    commands: list[tuple[str | Path, ...]] = [
        (*build, "-o", old),
        (*build, "-o", new, "--from", old, "--traffic", moved_traffic(inventory)),
        ("verify", new),
        ("diff", old, new, "-o", folder / "change", "--gate"),  # exits 1 only if refused
        ("report", new, "--against", old, "-o", folder / "report.html"),
    ]
    return [run_tegen(*command).processor_seconds for command in commands]


@click.command(help=__doc__)
@click.option("--network", default="rf1239", show_default=True)
@click.option("--mode", "modes", type=click.Choice(list(PLATFORMS)), multiple=True)
@click.option(
    "--runs", type=click.IntRange(1), default=1, help="Count each command's quickest of so many."
)
def main(network: str, modes: tuple[str, ...], runs: int) -> None:
    with reporting() as report:
        cases = reference_cases()
        small = cases["Abilene"].inventory(report.scratch / "small")
        inventory = cases[network].inventory(report.scratch)
        columns = ("build --from", "verify", "diff -o", "report --against", "in all", "at most")
        report.table(f"The loop on {network}, in builds", "mode", "build", *columns, "result")
        for mode in modes or PLATFORMS:
            loop(small, mode, report.scratch / f"warm-{mode}")  # compiles all that the loop uses
            timed = [loop(inventory, mode, report.scratch / f"{mode}-{n}") for n in range(runs)]
            build, *steps = map(min, zip(*timed, strict=True))
            ratios = [f"{seconds / build:.1f}" for seconds in (*steps, sum(steps))]
            verdict = report.verdict(sum(steps) <= MOST_BUILDS * build)
            report.row(mode, f"{build:.1f} s", *ratios, MOST_BUILDS, verdict)


if __name__ == "__main__":
    main()

"""Runs mlx and its peers in turn on the same data, and prints the ratios of their medians."""

import argparse
import gzip
import os
import shutil
from pathlib import Path
from statistics import median

from measure import Measure, measure, stop_server
from works import WORKS, Work


def seconds(runs: list[Measure]) -> float:
    return median(run.seconds for run in runs)


def score(runs: list[Measure]) -> str:
    printed = runs[-1].output.strip()
    return f"{float(printed):.4f}" if printed else "-"


def megabytes(runs: list[Measure]) -> str:
    return f"{max(run.megabytes for run in runs):.0f}"


def compare(work: Work, directory: Path, count: int, warm_ups: int) -> None:
    measure(work.setup, directory, False)
    stop_server()
    cold = measure(work.mlx, directory, True)
    for _ in range(warm_ups):
        measure(work.mlx, directory, True)
    mine: list[Measure] = []
    theirs: dict[str, list[Measure]] = {name: [] for name in work.peers}
    for _ in range(count):
        mine.append(measure(work.mlx, directory, True))
        for name, command in work.peers.items():
            theirs[name].append(measure(command, directory, "mlx " in command))
    for name, runs in theirs.items():
        cells = [
            work.name,
            name,
            f"{seconds(mine):.2f}",
            f"{seconds(runs):.2f}",
            f"{seconds(mine) / seconds(runs):.2f}",
            f"{cold.seconds / seconds(runs):.2f}",
            f"{score(mine)} / {score(runs)}",
            f"{megabytes(mine)} / {megabytes(runs)}",
        ]
        print("| " + " | ".join(cells) + " |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run")
    parser.add_argument("work", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("data", type=Path, help="the directory of the data sets")
    parser.add_argument("only", nargs="*", help="the works to run (default: all)")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--warm-ups", type=int, default=2)
    asked = parser.parse_intermixed_args()
    bench = Path(__file__).resolve().parent
    directory = asked.work / "compare"
    directory.mkdir(exist_ok=True)
    os.environ["DATA"] = str(asked.data.resolve())
    os.environ["PEERS"] = str(bench / "peers")
    os.environ["EXAMPLES"] = str(bench.parent / "examples")
    for packed, plain in ("flights.csv", "flights.csv"), ("labeledTrainData.tsv", "reviews.tsv"):
        with gzip.open(asked.data / f"{packed}.gz") as source, open(
            directory / plain, "wb"
        ) as copy:
            shutil.copyfileobj(source, copy)
    print("| work | peer | mlx, s | peer, s | ratio | cold ratio | score | peak MB |")
    print("| --- | --- | --: | --: | --: | --: | --: | --: |")
    for work in WORKS:
        if not asked.only or work.name in asked.only:
            compare(work, directory, asked.runs, asked.warm_ups)
    stop_server()


if __name__ == "__main__":
    main()

"""Races cellroute against PyVRP on suites of public instances, one thread each.

    peers.py CELLROUTE SUITE... [--time SECONDS] [--seed N]

Both solvers' plans are priced by `cellroute check`. It needs the packages in requirements.txt.
"""

import argparse
import csv
import json
import statistics
import subprocess
import tempfile
from concurrent.futures import Future, ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyvrp

from day_model import solve_day

UNITS = {"nearest": 1, "dimacs": 10, "exact": 1000}
# PyVRP's reader marks forbidden arcs with a weight so large that its search overruns the clock.
FORBIDDEN = 10**8


@dataclass(frozen=True)
class Case:
    cellroute: str
    problem: Path
    rounding: str
    reference: float
    seconds: float
    seed: int

    def run(self, command: str, *arguments: object) -> subprocess.CompletedProcess[str]:
        flags = ["--round", self.rounding] if self.rounding else []
        words = [self.cellroute, command, str(self.problem), *map(str, arguments), *flags]
        return subprocess.run(words, capture_output=True, text=True, check=False)


def solve_vrplib(case: Case) -> str:
    """PyVRP's plan, as the text of a .sol file."""
    data = pyvrp.read(case.problem, case.rounding.replace("nearest", "round"))
    capped: list[Any] = [matrix.clip(max=FORBIDDEN) for matrix in data.distance_matrices()]
    data = data.replace(distance_matrices=capped, duration_matrices=capped)
    result = pyvrp.solve(data, pyvrp.stop.MaxRuntime(case.seconds), seed=case.seed, collect_stats=False)
    # The reader names each vehicle type by the indices of its vehicles.
    fleets = [iter(kind.name.split(",")) for kind in data.vehicle_types()]
    lines = []
    for route in result.best.routes():
        places = (stop.idx + (0 if stop.is_depot() else data.num_depots) for stop in route.schedule()[1:-1])
        lines.append(f"Route #{int(next(fleets[route.vehicle_type()])) + 1}: {' '.join(map(str, places))}\n")
    return "".join(lines)


def gap(solver: str, case: Case) -> float:
    """Percent above the reference, or infinity for a plan that is invalid or incomplete."""
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder, "plan.json")
        if solver == "cellroute":
            case.run("solve", "--time", case.seconds, "--seed", case.seed, "--threads", 1, "-o", plan)
        elif case.rounding:
            plan.write_text(solve_vrplib(case))
        else:
            day = json.loads(case.problem.read_text())
            plan.write_text(json.dumps(solve_day(day, case.seconds, case.seed)))
        checked = case.run("check", plan)
    if checked.returncode != 0 or "\nunassigned" in checked.stdout:
        return float("inf")
    cost = float(checked.stdout.split()[1]) * UNITS.get(case.rounding, 1)
    return 100 * (cost / case.reference - 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cellroute")
    parser.add_argument("suites", nargs="+", type=Path)
    parser.add_argument("--time", type=float, default=10)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    print("| suite | cellroute | PyVRP |\n| --- | --- | --- |")
    # Two at a time, so that both solvers meet the same load on the machine.
    with ProcessPoolExecutor(2) as pool:
        for suite in options.suites:
            gaps: dict[str, list[Future[float]]] = {"cellroute": [], "pyvrp": []}
            for row in csv.DictReader((suite / "suite.csv").read_text().splitlines()):
                problem, reference = suite / row["file"], float(row["reference"])
                case = Case(options.cellroute, problem, row["option"], reference, options.time, options.seed)
                for solver, futures in gaps.items():
                    futures.append(pool.submit(gap, solver, case))
            ours, theirs = (statistics.fmean(run.result() for run in runs) for runs in gaps.values())
            print(f"| {suite.name} | {ours:.2f}% | {theirs:.2f}% |", flush=True)


if __name__ == "__main__":
    main()

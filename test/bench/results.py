"""The table of results, printed and logged as they come."""
import csv
from dataclasses import asdict, dataclass, fields
from datetime import datetime
from math import sqrt
from pathlib import Path
from statistics import fmean, variance
from typing import Callable, Iterable, Optional

from server import shown


@dataclass
class Result:
    group: str
    instance: str
    solver: str
    seed: int
    valid: bool
    cost: Optional[float]
    best_known: Optional[float]
    seconds: float
    valid_seconds: Optional[float] = None
    moves: Optional[int] = None
    hard: Optional[int] = None
    run_id: Optional[int] = None
    settings: str = ""
    error: str = ""

    @property
    def gap(self) -> Optional[float]:
        if not self.valid or self.cost is None or not self.best_known:
            return None
        return 100 * (self.cost / self.best_known - 1)

    @property
    def million_moves_a_second(self) -> Optional[float]:
        return self.moves / self.seconds / 1e6 if self.moves and self.seconds else None


def mean(values: Iterable[Optional[float]]) -> Optional[float]:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def standard_error(results: list[Result], measure: Callable[[Result], Optional[float]]) -> Optional[float]:
    """Of a set's mean, from each instance's spread; None without two valid runs of each."""
    runs: dict[str, list[float]] = {result.instance: [] for result in results}
    for result in results:
        if result.valid and (value := measure(result)) is not None:
            runs[result.instance].append(value)
    if any(len(values) < 2 for values in runs.values()):
        return None
    return sqrt(sum(variance(values) / len(values) for values in runs.values())) / len(runs)


def line(name: str, solver: str, *cells: object) -> str:
    return f"{name:20}{solver:9}" + "".join(f"{cell!s:>10}" for cell in cells)


def figures(results: list[Result]) -> list[str]:
    """Means over the valid results, since an invalid timetable's cost compares with nothing."""
    valid = [result for result in results if result.valid] or results
    digits = 4 if any(r.cost and r.cost % 1 for r in valid) else int(len(results) > 1)
    return [shown(mean(r.cost for r in valid), digits),
            shown(mean(r.best_known for r in valid), digits),
            shown(mean(r.gap for r in valid), 1, "%"),
            shown(mean(r.seconds for r in results), 2),
            shown(mean(r.valid_seconds for r in valid), 3),
            shown(mean(r.million_moves_a_second for r in results), 2)]


class Table:
    COLUMNS = ("cost", "best", "gap", "seconds", "to valid", "M moves/s")

    def __init__(self, log: Path) -> None:
        self.results: list[Result] = []
        self.log = log
        log.parent.mkdir(parents=True, exist_ok=True)
        if not log.exists() or not log.stat().st_size:
            self.append_to_log(["time"] + [field.name for field in fields(Result)])
        print(line("instance", "solver", "seed", "valid", *self.COLUMNS), flush=True)

    def append_to_log(self, cells: Iterable[object]) -> None:
        with self.log.open("a", encoding="utf-8", newline="") as file:
            csv.writer(file, delimiter="\t", lineterminator="\n").writerow(cells)

    def add(self, result: Result) -> None:
        self.results.append(result)
        self.append_to_log([f"{datetime.now():%F %T}", *asdict(result).values()])
        valid = "yes" if result.valid else f"NO ({result.hard})" if result.hard else "NO"
        print(line(result.instance, result.solver, result.seed, valid, *figures([result])),
              *[f" {result.error}"] * bool(result.error), flush=True)

    def print_means(self) -> None:
        print("\n" + line("mean of the valid", "solver", "runs", "valid", *self.COLUMNS))
        for key in dict.fromkeys((result.group, result.solver) for result in self.results):
            results = [r for r in self.results if (r.group, r.solver) == key]
            print(line(*key, len(results), sum(r.valid for r in results), *figures(results)))
            of_cost = standard_error(results, lambda r: r.cost)
            of_gap = standard_error(results, lambda r: r.gap)
            if of_cost is not None:
                print(line("  standard error", "", "", "", f"{of_cost:.3g}", "", shown(of_gap, 2, "%")))

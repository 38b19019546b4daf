"""Compares mends of small, full timetables with the least change that an integer program proves."""
import argparse
from dataclasses import dataclass
from typing import Optional

from mend_cases import BREAKS, PROBLEMS, generate, mend, store
from mend_program import Program, Unsolved
from server import Server, exit_with, parse_words

WORK = 800000  # about what a watch gives a case of this size: a tenth of a second


@dataclass
class Change:
    price: int
    moved: int


@dataclass
class Result:
    least: Change
    found: Optional[Change]  # None if the mend breaks a rule


def compare(server: Server, problem: str, seed: int, work: int, seconds: int) -> Optional[Result]:
    """None if the case cannot be mended, or needs no chain: no more events move than there are breaks."""
    case = generate(problem, seed)
    program = Program(case)
    moved = program.least(program.moves, seconds)
    price = program.least(program.prices, seconds) if moved and moved > BREAKS else None
    if not moved or not price:
        return None
    places = mend(server, case, {**store(server, case), "seed": 1, "work": work, "workers": 1})
    found = Change(case.price(places), case.moved(places)) if case.is_valid(places) else None
    return Result(Change(price, moved), found)


def measure(server: Server, problem: str, seeds: range, work: int, seconds: int) -> str:
    results, unsolved = [], 0
    for seed in seeds:
        try:
            result = compare(server, problem, seed, work, seconds)
        except Unsolved:
            unsolved += 1
            continue
        if result:
            results.append(result)
            found = f"{result.found.moved:5}  {result.found.price:5}" if result.found else "invalid"
            print(f"{problem:7}  {seed:4}  {result.least.moved:11}  {result.least.price:11}  {found}",
                  flush=True)
    pairs = [(result.found, result.least) for result in results if result.found]
    summary = f"{problem}: {len(results)} cases need a chain, GLPK gave up on {unsolved}; {len(pairs)} mended"
    if not pairs:
        return summary
    moved = sum(found.moved for found, _ in pairs) / sum(least.moved for _, least in pairs)
    price = sum(found.price for found, _ in pairs) / sum(least.price for _, least in pairs)
    exact = sum(found.price == least.price for found, least in pairs)
    return f"{summary}, {exact} at the least price; moved / least {moved:.3f}, price / least {price:.3f}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", type=parse_words, default=PROBLEMS, help="such as 'exam defence'")
    parser.add_argument("--first", type=int, default=1000, help="the first case's seed")
    parser.add_argument("--trials", type=int, default=40, help="cases of each problem")
    parser.add_argument("--work", type=lambda text: int(float(text)), default=WORK)
    parser.add_argument("--seconds", type=int, default=10, help="for each integer program")
    arguments = parser.parse_args()
    if not set(arguments.only) <= set(PROBLEMS):
        parser.error(f"the problems are {', '.join(PROBLEMS)}")
    server = Server()
    seeds = range(arguments.first, arguments.first + arguments.trials)
    print("problem  seed  least moved  least price  moved  price")
    print("\n".join([measure(server, problem, seeds, arguments.work, arguments.seconds)
                     for problem in arguments.only]))
    server.drop_schema("least")
    return 0


if __name__ == "__main__":
    exit_with(main)

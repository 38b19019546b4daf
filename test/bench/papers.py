"""Each paper's reported result, our run of its algorithm, and the default search in equal time."""
import json
import sys
import time
from dataclasses import dataclass
from statistics import fmean
from typing import Callable

from server import Params, Server, merged

PAMBUDI_FACTORS: list[Params] = [
    {"ga.crossover_rate, ga.mutation_rate, generations":
        [[(10 - tenths) / 10, tenths / 10, 100] for tenths in range(1, 10)]},
    {"generations": list(range(25, 201, 25))},
    {"ga.population": list(range(10, 71, 10))},
]
PAMBUDI_MEANS = [
    4513.9, 4599.6, 4726.5, 4791.6, 4824.4, 4844.7, 4890.1, 4900.7, 4878.1,
    4272.2, 4652.4, 4799.4, 4893.1, 4903.2, 4904.5, 4907.1, 4906.7,
    4782.1, 4804.9, 4867.1, 4896.1, 4903.3, 4907.6, 4907.4,
]
KALAYCI_FACTORS: list[Params] = [
    {"ga.population": [20, 40, 80]}, {"ga.elitism": [0.1, 0.2]},
    {"ga.crossover_rate": [0.3, 0.6, 0.9]}, {"ga.mutation_rate": [0.01, 0.05, 0.1]},
    {"ga.mutation_genes": [1, 2, 4]}, {"ga.sigma": [0, 3]},
]
KALAYCI_PENALTY_MEANS = [  # table 4, in the order of table 3
    4974, 4859, 6257, 4471, 4563, 5964, 4455, 4526, 5633, 4344, 4419, 6432, 4412, 4774,
    7520, 4399, 4415, 6134, 4354, 4527, 5260, 4345, 4435, 5131, 4387, 4907, 5711,
]

# The example's exam office is no part of that paper.
NO_OFFICE = dict.fromkeys(("exam_papers", "exam_accommodations", "invigilators", "availability"))
KALAYCI_FACULTIES: dict[str, Params] = {
    "the example": {},
    "each group of students as one": {"registrations": """
        SELECT min(student_id) AS student_id, unnest(courses) AS course_id
        FROM (SELECT student_id, array_agg(course_id ORDER BY course_id) AS courses
              FROM papers_exam.registrations GROUP BY 1) s GROUP BY courses"""},
    "no retakes": {"registrations": """
        SELECT * FROM papers_exam.registrations WHERE left(student_id, 3) = left(course_id, 3)"""},
    "7 days": {"slots": "SELECT * FROM papers_exam.slots WHERE slot_id < 'D8'"},
}
HYBRIDS: dict[str, Params] = {
    "default search": {},
    "no crossover": {"crossover": "none", "mutation": "random"},
    **{name: {"crossover": name}
       for name in ("uniform", "one_point", "cohort_uniform", "cheaper_gene")},
}


@dataclass
class Run:
    run_id: int
    hard: int
    cost: int
    fitness: float
    seconds: float
    generations: int
    params: Params


def example(server: Server, name: str, algorithm: str) -> Params:
    params = server.value("SELECT gasched_example(%s, %s)", name, f"papers_{name}")
    return merged(params, {"algorithm": algorithm, "workers": 1})


def solve(server: Server, params: Params) -> Run:
    return Run(*server.rows("""
        SELECT run_id, r.hard_violations, soft_cost, best_fitness, r.seconds, generations, params
        FROM gasched_runs r JOIN gasched_history USING (run_id)
        WHERE run_id = %s ORDER BY generation DESC LIMIT 1""", server.solve(params).run_id)[0])


def replicate(server: Server, params: Params, seeds: int) -> list[Run]:
    return [solve(server, merged(params, {"seed": seed})) for seed in range(1, seeds + 1)]


def default_search(server: Server, rivals: list[Run]) -> list[Run]:
    """The same rules and seeds, one process, and the time that each of these runs took."""
    kept = ("problem", "schema", "tables", "rules", "default_rules", "seed", "workers")
    return [solve(server, {key: run.params[key] for key in kept if key in run.params}
                  | {"seconds": run.seconds}) for run in rivals]


def heading(title: str, reported: str) -> None:
    print(f"\n{title}\n  paper: {reported}")
    print(f"  {'':34}{'valid':>7}{'hard':>7}{'cost':>10}{'best':>9}{'fitness':>11}"
          f"{'generations':>13}{'seconds':>9}")


def show(name: str, runs: list[Run], note: str = "") -> None:
    own = runs[0].params["algorithm"] != "memetic"
    valid = [run.cost for run in runs if run.hard == 0]
    fitness = f"{fmean(run.fitness for run in runs):.6g}" if own else "-"
    generations = f"{fmean(run.generations for run in runs):.0f}" if own else "-"
    print(f"  {name:34}{f'{len(valid)}/{len(runs)}':>7}{fmean(run.hard for run in runs):7.1f}"
          f"{fmean(run.cost for run in runs):10.1f}{min(valid, default='-'):>9}{fitness:>11}"
          f"{generations:>13}{fmean(run.seconds for run in runs):9.4f}  {note}".rstrip(), flush=True)


def compare(server: Server, name: str, params: Params, seeds: int) -> list[Run]:
    runs = replicate(server, params, seeds)
    show(name, runs)
    show("  default, in equal time", default_search(server, runs))
    return runs


def experiment(server: Server, params: Params, factors: list[Params], design: str,
               replications: int) -> list[Params]:
    return [row for row, in server.rows(
        "SELECT to_jsonb(e) FROM gasched_experiment(%s, %s, %s, %s) e",
        merged(params, {"seed": 1}), json.dumps(factors), design, replications)]


def pambudi(server: Server) -> None:
    params = example(server, "teaching", "pambudi2019")
    heading("Pambudi et al. 2019, on its data", "mean fitness 4903.3, which is cost 96.7")
    compare(server, "pambudi2019", params, 20)
    print("  tables 6 to 8: mean fitness in the paper, and over 100 seeds")
    rows = experiment(server, params, PAMBUDI_FACTORS, "one_at_a_time", 100)
    for row, reported in zip((row for row in rows if row["factor"]), PAMBUDI_MEANS):
        print(f"    {row['factor']:50}{row['level']!s:17}{reported:8.1f}{row['best_fitness']:8.1f}")


def faculty(server: Server) -> Params:
    return merged(example(server, "exam", "kalayci2011"), {"tables": NO_OFFICE})


def first_costs(server: Server, runs: list[Run]) -> list[int]:
    query = "SELECT best_cost FROM gasched_history WHERE run_id = %s AND generation = 0"
    return [server.value(query, run.run_id) for run in runs]


def kalayci(server: Server) -> None:
    params = faculty(server)
    heading("Kalayci and Gungor 2011, on generated data",
            "by hand 9100; penalty 4344 in 1084 s; repair 2217 in 2529 s")
    for variant in ("penalty", "repair"):
        compare(server, f"kalayci2011 {variant}", merged(params, {"ga": {"variant": variant}}), 5)


def kalayci_repair(server: Server) -> None:
    """Without rooms, as the paper's search is."""
    params = merged(faculty(server), {"tables": {"rooms": None}})
    heading("What repair gains in Kalayci and Gungor's algorithm",
            "penalty 4344; repair 2217, from 6056 in its first population")
    for name, tables in KALAYCI_FACULTIES.items():
        print(f"  {name}")
        own = merged(params, {"tables": tables})
        show("  penalty", replicate(server, merged(own, {"ga": {"variant": "penalty"}}), 3))
        runs = replicate(server, own, 3)
        show("  repair", runs, f"from {fmean(first_costs(server, runs)):.0f}")
        show("  default search", replicate(server, merged(own, {
            "algorithm": "memetic", "work": 10 ** 7, "default_rules": False,
            "rules": {"difficulty_spread": 1}}), 1))


def kalayci_design(server: Server) -> None:
    """By cost, since the fitness of one run that ends with a clash would swamp all the rest."""
    print("\nTable 3's design, penalty model: main effects on cost in the paper, and over 2 seeds")
    params = merged(faculty(server), {"ga": {"variant": "penalty"}, "tables": {"rooms": None}})
    rows = experiment(server, params, KALAYCI_FACTORS, "l27", 2)
    trials = [row for row in rows if row["trial"]]
    overall = fmean(trial["soft_cost"] for trial in trials)
    for row in (row for row in rows if row["factor"]):
        reported = fmean(KALAYCI_PENALTY_MEANS[trial["trial"] - 1] for trial in trials
                         if trial["levels"][row["factor"]] == row["level"])
        print(f"    {row['factor']:20}{row['level']:6}"
              f"{reported / fmean(KALAYCI_PENALTY_MEANS) - 1:+8.0%}"
              f"{row['cost_effect'] / overall:+8.0%}   {row['valid_runs']}/{row['runs']} valid")


def requests_met(server: Server, run: Run) -> str:
    met = server.value("SELECT count(*) FROM gasched_enrolments WHERE run_id = %s", run.run_id)
    asked = server.value(f"SELECT count(*) FROM {server.quoted(run.params['schema'])}.requests")
    return f"meets {met} of {asked} requests"


def long(server: Server) -> None:
    heading("Long 2016, on its sample and on generated data of its real size",
            "29 of 29 requests; at the real size 185 s, and valid from about generation 700")
    sample = replicate(server, merged(example(server, "demand_sample", "long2016"), {
        "generations": 10, "ga": {"population": 50},
        "rules": {"preference": "off", "unmet_requests": 10}}), 1)
    show("long2016, sample", sample, requests_met(server, sample[0]))
    runs = replicate(server, merged(example(server, "demand", "long2016"),
                                    {"generations": 1000}), 1)
    first = server.value("""SELECT min(generation) FROM gasched_history
                            WHERE run_id = %s AND hard_violations = 0""", runs[0].run_id)
    validity = "never valid" if first is None else f"valid from generation {first}"
    show("long2016, real size", runs, f"{requests_met(server, runs[0])}; {validity}")
    runs = default_search(server, runs)
    show("  default, in equal time", runs, requests_met(server, runs[0]))


def ferawaty(server: Server) -> None:
    params = example(server, "course", "ferawaty2010")
    heading("Ferawaty 2010, on its department",
            "hard 0 and soft 8 in 1119 s, the best of 43 runs; nothing valid with 6 rooms")
    runs = compare(server, "ferawaty2010", params, 43)
    firsts = first_costs(server, runs)
    print(f"  from {fmean(firsts):.1f} in the first population; "
          f"{sum(run.cost < first for run, first in zip(runs, firsts))} runs gain")
    for name, changes in (("no crossover", {"crossover": "none"}),
                          ("any two swap", {"mutation": "swap"}),
                          ("her program", {"variant": "program"})):
        show(f"  {name}", replicate(server, merged(params, {"ga": changes}), 43))
    six_rooms = "SELECT * FROM papers_course.rooms WHERE room_id <> 'K.108'"
    params = merged(params, {"tables": {"rooms": six_rooms}})
    compare(server, "ferawaty2010, 6 rooms", params, 10)
    show("  her program", replicate(server, merged(params, {"ga": {"variant": "program"}}), 10))


def defence(server: Server) -> None:
    params = example(server, "defence", "defence2025")
    heading("The 2025 defence paper, on generated data",
            "modified has about the fitness of basic, 1.6 to 4.4 times sooner")
    for weighted in (False, True):
        basic, modified = (
            compare(server, f"defence2025 {variant}{', weighted' * weighted}",
                    merged(params, {"ga": {"variant": variant, "weighted": weighted}}), 20)
            for variant in ("basic", "modified"))
        query = """SELECT generation, seconds FROM gasched_history
                   WHERE run_id = %s AND best_fitness >= %s ORDER BY generation LIMIT 1"""
        reached = [server.rows(query, own.run_id, rival.fitness)
                   for own, rival in zip(modified, basic)]
        generations, seconds = zip(*(row for rows in reached for row in rows))
        print(f"  modified reaches basic's last fitness in {len(seconds)} of {len(basic)} seeds, "
              f"at generation {fmean(generations):.0f} and {fmean(seconds):.4f} s")
    print("  the mutation rate as the chance to mutate, and as the chance not to")
    for variant in ("basic", "modified"):
        for rate in (0.01, 0.07, 0.1, 0.99, 0.93, 0.9):
            show(f"  {variant}, {rate}", replicate(server, merged(params, {
                "ga": {"variant": variant, "mutation_rate": rate}}), 20))


def hybrids(server: Server) -> None:
    print("\nHybrids under the default rules: mean cost over 3 seeds, after 2 million moves")
    for name in ("course", "exam", "defence"):
        params = merged(example(server, name, "memetic"), {"work": 2 * 10 ** 6})
        if name == "exam":
            params = merged(params, {"tables": NO_OFFICE})
        for title, ga in HYBRIDS.items():
            show(f"{name}, {title}", replicate(server, merged(params, {"ga": ga}), 3))


PAPERS: dict[str, Callable[[Server], None]] = {
    "pambudi2019": pambudi, "kalayci2011": kalayci, "kalayci_repair": kalayci_repair,
    "kalayci_design": kalayci_design, "long2016": long, "ferawaty2010": ferawaty,
    "defence2025": defence, "hybrids": hybrids,
}


def main() -> None:
    word = " ".join(sys.argv[1:])
    chosen = [measure for name, measure in PAPERS.items() if word in name]
    if not chosen:
        sys.exit(f"no paper has \"{word}\" in its name; they are {', '.join(PAPERS)}")
    server = Server()
    started = time.monotonic()
    print("Means over seeds 1, 2, ... with one process. Best is the least cost of a valid run.")
    for measure in chosen:
        # The examples go with the transaction, so that a second call finds their schemas free.
        server.rows("BEGIN")
        measure(server)
        server.rows("ROLLBACK")
    print(f"\n{time.monotonic() - started:.0f} s in all")


if __name__ == "__main__":
    main()

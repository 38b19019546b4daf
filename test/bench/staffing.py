"""Measures the teaching and defence problems, and checks every result with plain SQL."""
import argparse
import csv
import json
import time
from datetime import date, timedelta
from pathlib import Path
from statistics import mean
from typing import Any, Iterable, Sequence

from server import Params, Run, Server, add_search_arguments, exit_with, merged, parse_words, shown

PARTS = ["pambudi", "leuven", "presentations", "teaching", "defences"]
FIXTURE = Path(__file__).resolve().parent.parent / "fixtures" / "staffing.sql"
SCHEMA = "bench_staffing"
PAMBUDI_RULES = {"default_rules": False, "rules": {"expertise": 1}}
LINE = "{:<28} {:>5} {:>8} {:>9} {:>8} {:>8} {:>8}  {}"


def insert(server: Server, table: str, columns: str, rows: Iterable[Sequence[Any]]) -> None:
    for row in rows:
        server.rows(f"INSERT INTO {SCHEMA}.{table} ({columns}) VALUES %s ON CONFLICT DO NOTHING", tuple(row))


def read_rows(path: Path) -> list[list[str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return [row for row in csv.reader(file) if row]


def add_committee(server: Server, defence: str, supervisors: list[str], examiners: list[str]) -> None:
    examiners = [person for person in examiners if person and person not in supervisors]
    members = [(person, "supervisor") for person in supervisors if person]
    members += [(person, "examiner") for person in examiners]
    insert(server, "defences", "defence_id, examiners", [(defence, len(examiners))])
    insert(server, "lecturers", "lecturer_id", [(person,) for person, _ in members])
    insert(server, "committees", "defence_id, lecturer_id, role", [(defence, *member) for member in members])


def load_leuven(server: Server, folder: Path) -> None:
    """Slots are hours. Supervisors and assessors attend; mentors need not."""
    period = json.loads((folder / "timeslot_info.json").read_text())
    days = [date.fromisoformat(period["first_day"]) + timedelta(n) for n in range(period["number_of_days"])]
    insert(server, "slots", "slot_id, day, starts, ends",
           [(f"{day} {hour}", str(day), f"{hour}:00", f"{hour + 1}:00")
            for day in days for hour in range(period["start_hour"], period["end_hour"])])
    insert(server, "rooms", "room_id, capacity",
           [(room, 1) for room in json.loads((folder / "rooms.json").read_text())["rooms"]])
    for row in read_rows(folder / "defences.csv")[1:]:
        add_committee(server, row[0], row[2:4], row[4:6])
    for name, kind, day, starts, ends in read_rows(folder / "unavailabilities.csv")[1:]:
        table, column = ("rooms", "room_id") if kind == "room" else ("lecturers", "lecturer_id")
        server.rows(f"""
            INSERT INTO {SCHEMA}.availability ({column}, slot_id, level)
            SELECT {column}, slot_id, 'no' FROM {SCHEMA}.{table}, {SCHEMA}.slots
            WHERE {column} = %s AND day = %s AND ends > %s AND starts < %s""", name, day, starts, ends)


def load_presentations(server: Server, folder: Path) -> None:
    """Places 1 to 300 are 5 days of 4 venues of 15 half-hours."""
    def slot_of(place: str) -> int:
        return (int(place) - 1) // 60 * 15 + (int(place) - 1) % 15

    server.rows(f"""
        INSERT INTO {SCHEMA}.slots (slot_id, day, starts, ends)
        SELECT n, n / 15 + 1, time '09:00' + mod(n, 15) * interval '30m',
               time '09:30' + mod(n, 15) * interval '30m'
        FROM generate_series(0, 74) n""")
    for row in read_rows(folder / "SupExaAssign.csv")[1:]:
        add_committee(server, row[0], row[1:2], row[2:])
    venues, people = read_rows(folder / "HC03.csv"), read_rows(folder / "HC04.csv")
    insert(server, "rooms", "room_id, capacity", [(row[0], 1) for row in venues])
    insert(server, "lecturers", "lecturer_id", [row[:1] for row in people])
    for column, rows in ("room_id", venues), ("lecturer_id", people):
        insert(server, "availability", f"{column}, slot_id, level",
               [(row[0], slot_of(place), "no") for row in rows for place in row[1:] if place])
    limits = [(person, "lecturer_max_consecutive", most) for person, most in read_rows(folder / "SC01.csv")]
    limits += [(person, "lecturer_max_days", most) for person, most in read_rows(folder / "SC02.csv")]
    limits += [(person, "room_changes", "15")
               for person, minds in read_rows(folder / "SC03.csv") if minds == "no"]
    insert(server, "limits", "lecturer_id, rule, value", limits)


class Bench:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.arguments = arguments
        self.server = Server()
        self.server.rows(FIXTURE.read_text().replace("%", "%%"))
        self.invalid = self.last_run = 0

    def report(self, title: str, params: Params, runs: list[Run]) -> None:
        ids = [run.run_id for run in runs]
        valid = [run for run in runs if not run.hard and not self.server.value(
            f"SELECT pg_temp.{params['problem']}_breaches(%s, %s)", SCHEMA, run.run_id)]
        self.invalid += len(runs) - len(valid)
        self.last_run = ids[-1]
        costs = [run.soft for run in runs]
        bound = self.server.value("SELECT lower_bound FROM gasched_runs WHERE run_id = %s", ids[-1])
        by_rule = self.server.rows("""
            SELECT rule || ' ' || round(sum(cost) / %s, 1) FROM gasched_violations
            WHERE run_id = ANY (%s) GROUP BY rule ORDER BY sum(cost) DESC""", len(runs), ids)
        print(LINE.format(title, f"{len(valid)}/{len(runs)}", shown(mean(costs), 1), max(costs), str(bound),
                          shown(max((run.valid_seconds or 0 for run in valid), default=None), 3),
                          shown(max(run.seconds for run in runs), 3), ", ".join(text for text, in by_rule)),
              flush=True)

    def measure(self, title: str, params: Params, seeds: list[int]) -> None:
        for variant in self.arguments.params:
            varied = merged({**params, "workers": self.arguments.workers}, variant)
            self.report(f"{title} {json.dumps(variant)}" if variant else title, params,
                        [self.server.solve({**varied, "seed": seed}) for seed in seeds])

    def check_and_mend(self, params: Params, slots: str) -> None:
        """Times gasched_check, then mends the last run after five lecturers lose a slot in it."""
        started = time.monotonic()
        self.server.rows("SELECT count(*) FROM gasched_check(%s)", params)
        seconds = shown(time.monotonic() - started, 3)
        print(LINE.format("  gasched_check", "", "", "", "", "", seconds, "").rstrip())
        self.server.rows(f"""
            INSERT INTO {SCHEMA}.availability (lecturer_id, slot_id, level)
            SELECT lecturer_ids[1], {slots}.slot_id, 'no'
            FROM gasched_assignments run LEFT JOIN {SCHEMA}.pins USING (course_id) WHERE run_id = %s
            ORDER BY md5(COALESCE(course_id, run.defence_id)) LIMIT 5""", self.last_run)
        self.measure("  mended after 5 absences", {**params, "baseline": self.last_run}, self.arguments.seeds)

    def timed(self, title: str, params: Params, seconds: float) -> None:
        work = self.arguments.work
        budget = {"work": work} if work else {"seconds": self.arguments.seconds or seconds}
        self.measure(title, {**params, **budget}, self.arguments.seeds)

    def pambudi(self) -> None:
        params = self.server.value("SELECT gasched_example('teaching', %s)", SCHEMA)
        for figure in 1, 7:
            run = self.server.stored(self.server.value(
                "SELECT gasched_evaluate(%s, pg_temp.pambudi_figure(%s, %s))",
                params | PAMBUDI_RULES, figure, SCHEMA))
            print(LINE.format(f"Pambudi, figure {figure}", "", run.soft, "", "", "", "", "").rstrip())
        seeds = list(range(1, 21))
        self.measure("Pambudi, default rules", params, seeds)
        self.measure("Pambudi", params | PAMBUDI_RULES, seeds)
        self.server.rows(f"UPDATE {SCHEMA}.courses SET credits = NULL")
        for most in 4, 3:
            self.server.rows(f"UPDATE {SCHEMA}.lecturers SET max_load = %s", most)
            self.measure(f"Pambudi, {most} classes each", params | PAMBUDI_RULES, seeds)

    def new_defences(self) -> Params:
        self.server.rows("SELECT gasched_create_tables(%s)", SCHEMA)
        return {"problem": "defence", "schema": SCHEMA}

    def leuven(self) -> None:
        params = self.new_defences()
        load_leuven(self.server, self.arguments.data / "defence" / "leuven-2021")
        self.timed("Leuven, 66 defences", params, 1.9)

    def presentations(self) -> None:
        params = self.new_defences()
        load_presentations(self.server, self.arguments.data / "defence" / "presentations-118")
        self.timed("118 presentations", params, 1.9)
        wishes = {"lecturer_max_consecutive": 1, "lecturer_max_days": 1, "room_changes": 1}
        self.timed("  only the staff's wishes", {**params, "default_rules": False, "rules": wishes}, 1.9)

    def teaching(self) -> None:
        params = self.server.value("SELECT pg_temp.generate_teaching(%s, 3000, 800, true)", SCHEMA)
        self.timed("3,000 classes, loads only", merged(params, {"rules": {"preparations": "off"}}), 9.5)
        self.server.drop_schema(SCHEMA)
        params = self.server.value("SELECT pg_temp.generate_teaching(%s, 3000, 800, false)", SCHEMA)
        self.timed("3,000 classes, with times", params, 9.5)
        self.check_and_mend(params, slots="pins")

    def defences(self) -> None:
        params = self.server.value("SELECT pg_temp.generate_defences(%s, 1000, 300)", SCHEMA)
        self.timed("1,000 defences", params, 9.5)
        self.check_and_mend(params, slots="run")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path,
                        help="the folder that holds defence/leuven-2021 and defence/presentations-118")
    parser.add_argument("--only", type=parse_words, default=PARTS)
    parser.add_argument("--seconds", type=float, help="default: 1.9, and 9.5 for the large inputs")
    parser.add_argument("--work", type=int, help="moves to try, instead of seconds")
    add_search_arguments(parser)
    arguments = parser.parse_args()
    if set(arguments.only) - set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")

    bench = Bench(arguments)
    print(LINE.format("input", "valid", "mean", "worst", "bound", "valid s", "total s", "mean cost by rule"))
    for part in arguments.only:
        if part in ("leuven", "presentations") and not arguments.data:
            print(f"{part}: skipped, as no data folder was given")
            continue
        bench.server.drop_schema(SCHEMA)
        getattr(bench, part)()
    bench.server.drop_schema(SCHEMA)
    return int(bench.invalid > 0)


if __name__ == "__main__":
    exit_with(main)

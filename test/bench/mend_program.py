"""The least change that mends a case, as an integer program for GLPK. It shares nothing with the solver."""
import re
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Optional

from mend_cases import EXAMINERS, SLOTS, Case, day_of

Terms = list[tuple[int, str]]


class Unsolved(Exception):
    """GLPK ran out of time."""


def ones(names: Iterable[str]) -> Terms:
    return [(1, name) for name in names]


def written(terms: Terms) -> str:
    return "\n".join(f"{factor:+} {name}" for factor, name in terms) or "0 nothing"


class Program:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.rows: list[str] = []
        self.binaries: list[str] = []
        self.limited: dict[tuple[object, ...], Terms] = defaultdict(list)  # by what is limited, and its limit
        self.prices: Terms = []
        self.moves: Terms = []
        for event in range(len(case.events)):
            self.add_event(event)
        for (*_, most), terms in self.limited.items():
            self.require(terms, f"<= {most}")

    def binary(self, name: str) -> str:
        self.binaries.append(name)
        return name

    def require(self, terms: Terms, relation: str) -> None:
        self.rows.append(f"{written(terms)} {relation}")

    def attend(self, lecturer: int, slot: int, name: str) -> None:
        self.limited["lecturer", lecturer, slot, 1].append((1, name))
        if self.case.most_defences:
            self.limited["load", lecturer, self.case.most_defences].append((1, name))

    def add_time(self, e: int, slot: int) -> str:
        case, held = self.case, self.binary(f"held_{e}_{slot}")
        self.attend(case.events[e].lecturer, slot, held)
        for student in (i for i, events in enumerate(case.students) if e in events):
            self.limited["student", student, slot, 1].append((1, held))
            if case.most_a_day:
                self.limited["day", student, day_of(slot), case.most_a_day].append((1, held))
        return held

    def add_rooms(self, e: int, slot: int, held: str) -> dict[int, str]:
        """Rooms that are not shared are a matching, which is whole without being told to be."""
        case, size = self.case, self.case.events[e].size
        rooms = {room: f"in_{e}_{slot}_{room}" for room, capacity in enumerate(case.capacities)
                 if capacity >= size and (room, slot) not in case.closed}
        self.require([*ones(rooms.values()), (-1, held)], "= 0")
        for room, name in rooms.items():
            if case.problem == "exam":
                self.limited["room", room, slot, case.capacities[room]].append((size, self.binary(name)))
            else:
                self.limited["room", room, slot, 1].append((1, name))
        return rooms

    def add_examiners(self, e: int, slot: int, held: str) -> dict[int, str]:
        case = self.case
        posts = {p: self.binary(f"sits_{e}_{slot}_{p}") for p in case.lecturers
                 if p != case.events[e].lecturer and (p, slot) not in case.away}
        self.require([*ones(posts.values()), (-EXAMINERS, held)], "= 0")
        for lecturer, name in posts.items():
            self.require([(1, name), (-1, held)], "<= 0")
            self.attend(lecturer, slot, name)
        return posts

    def add_event(self, e: int) -> None:
        case, event, home = self.case, self.case.events[e], self.case.events[e].home
        held = {slot: self.add_time(e, slot) for slot in SLOTS if (event.lecturer, slot) not in case.away}
        self.require(ones(held.values()), "= 1")
        rooms = {slot: self.add_rooms(e, slot, name) for slot, name in held.items()}
        changes = [(3, [name for slot, name in held.items() if slot != home.slot]),
                   (1, [name for slot in held for room, name in rooms[slot].items()
                        if room != home.room and (slot == home.slot or case.problem != "course")])]
        if case.problem == "defence":
            posts = [self.add_examiners(e, slot, name) for slot, name in held.items()]
            for lecturer in home.examiners:
                lost = f"lost_{e}_{lecturer}"
                self.require(ones([lost, *(post[lecturer] for post in posts if lecturer in post)]), "= 1")
                changes.append((3, [lost]))
        moved = self.binary(f"moved_{e}")
        self.moves.append((1, moved))
        for price, names in changes:
            self.prices += [(price, name) for name in names]
            self.require([*ones(names), (-1, moved)], "<= 0")
        stays = [name for room, name in rooms.get(home.slot, {}).items() if room == home.room]
        self.require(ones([moved, *stays]), ">= 1")

    def least(self, objective: Terms, seconds: int) -> Optional[int]:
        """None if nothing mends the case."""
        text = ["Minimize", written([(1, "total")]), "Subject To",
                f"{written([*objective, (-1, 'total')])} = 0",
                *self.rows, "General", "total", "Binary", *self.binaries, "End\n"]
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "in").write_text("\n".join(text))
            command = ["glpsol", "--lp", "in", "-w", "out", "--last", "--bestp", "--tmlim", str(seconds)]
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
            (status, value), = re.findall(r"^s mip \d+ \d+ (\w) (\S+)", Path(folder, "out").read_text(), re.M)
        if status not in "on":
            raise Unsolved
        return round(float(value)) if status == "o" else None

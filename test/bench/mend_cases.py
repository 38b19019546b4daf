"""Small, full timetables of courses, exams or defences, each with a few changes that break it."""
import random
from collections import Counter
from dataclasses import dataclass, field
from itertools import combinations, product

from server import Params, Server

PROBLEMS = "course", "exam", "defence"
BREAKS = 3
EXAMINERS = 2
SLOTS = range(9)
SLOTS_A_DAY = 3


def day_of(slot: int) -> int:
    return slot // SLOTS_A_DAY


@dataclass(frozen=True)
class Place:
    slot: int
    room: int
    examiners: frozenset[int] = frozenset()


@dataclass
class Event:
    home: Place
    size: int
    lecturer: int


@dataclass
class Case:
    problem: str
    capacities: list[int]
    lecturers: range
    events: list[Event] = field(default_factory=list)
    students: list[list[int]] = field(default_factory=list)  # the events of each
    away: set[tuple[int, int]] = field(default_factory=set)  # lecturer and slot
    closed: set[tuple[int, int]] = field(default_factory=set)  # room and slot
    most_a_day: int = 0  # of a student's exams; 0 is no limit
    most_defences: int = 0  # of a lecturer; the same

    def homes(self) -> list[Place]:
        return [event.home for event in self.events]

    def attendance(self, places: list[Place]) -> list[tuple[int, int]]:
        return [(lecturer, place.slot) for event, place in zip(self.events, places)
                for lecturer in (event.lecturer, *place.examiners)]

    def overworks(self, slots: list[int]) -> bool:
        return 0 < self.most_a_day < max(Counter(map(day_of, slots)).values())

    def is_valid(self, places: list[Place]) -> bool:
        seats: Counter[tuple[int, int]] = Counter()
        for event, place in zip(self.events, places):
            shared = self.problem == "exam"
            seats[place.room, place.slot] += event.size if shared else self.capacities[place.room]
            if event.size > self.capacities[place.room] or (
                    self.problem == "defence" and len(place.examiners - {event.lecturer}) != EXAMINERS):
                return False
        attendance = self.attendance(places)
        load = max(Counter(lecturer for lecturer, _ in attendance).values())
        weeks = [[places[event].slot for event in student] for student in self.students]
        return (all(taken <= self.capacities[room] for (room, _), taken in seats.items())
                and not self.closed & set(seats) and not self.away & set(attendance)
                and len(set(attendance)) == len(attendance) and not 0 < self.most_defences < load
                and all(len(set(slots)) == len(slots) and not self.overworks(slots) for slots in weeks))

    def price(self, places: list[Place]) -> int:
        """As the rule `changes` has it, at a weight of 1."""
        total = 0
        for old, new in zip(self.homes(), places):
            retimed = old.slot != new.slot
            total += 3 * retimed + 3 * len(old.examiners - new.examiners)
            total += old.room != new.room and not (retimed and self.problem == "course")
        return total

    def moved(self, places: list[Place]) -> int:
        return sum(old != new for old, new in zip(self.homes(), places))


def plant_events(case: Case, draw: random.Random, full: float) -> None:
    posts = EXAMINERS if case.problem == "defence" else 0
    for slot in SLOTS:
        free = draw.sample(case.lecturers, len(case.lecturers))
        for room, capacity in enumerate(case.capacities):
            sharers = 2 if case.problem == "exam" and capacity >= 60 else 1
            for _ in range(sharers):
                if draw.random() < full:
                    home = Place(slot, room, frozenset(free.pop() for _ in range(posts)))
                    size = draw.randint(capacity // 2, capacity) // sharers
                    case.events.append(Event(home, size, free.pop()))
    draw.shuffle(case.events)


def plant_students(case: Case, draw: random.Random, density: float) -> None:
    """Until that share of the pairs of events have a student in common."""
    pairs: set[tuple[int, int]] = set()
    count = len(case.events)
    while len(pairs) < density * count * (count - 1) / 2:
        student = sorted(draw.sample(range(count), 4))
        slots = [case.events[event].home.slot for event in student]
        if len(set(slots)) == len(slots) and not case.overworks(slots):
            case.students.append(student)
            pairs.update(combinations(student, 2))


def plant(problem: str, draw: random.Random) -> Case:
    if problem == "defence":
        case = Case(problem, [10] * 3, range(11))
    elif problem == "exam":
        case = Case(problem, [30, 40, 80], range(60), most_a_day=draw.choice((0, 2)))
    else:
        case = Case(problem, [30, 30, 40, 60, 80], range(20))
    plant_events(case, draw, 0.9)
    attendance = case.attendance(case.homes())
    if problem == "defence":
        case.most_defences = draw.choice((0, max(Counter(lecturer for lecturer, _ in attendance).values())))
    else:
        plant_students(case, draw, 0.3)
    idle = sorted(set(product(case.lecturers, SLOTS)) - set(attendance))
    case.away = {pair for pair in idle if draw.random() < (0.4 if problem == "defence" else 0.1)}
    return case


def break_once(case: Case, draw: random.Random) -> None:
    event = draw.choice(case.events)
    beside = [i for i, other in enumerate(case.events) if other.home.slot == event.home.slot]
    kind = draw.random()
    if kind < 0.15:
        case.closed.add((event.home.room, event.home.slot))
    elif kind < 0.35 or case.problem == "defence" or len(beside) < 2:
        case.away.add((draw.choice([event.lecturer, *sorted(event.home.examiners)]), event.home.slot))
    else:
        case.students.append(draw.sample(beside, 2))


def generate(problem: str, seed: int) -> Case:
    draw = random.Random(f"{problem} {seed}")
    case = plant(problem, draw)
    for _ in range(BREAKS):
        break_once(case, draw)
    return case


def insert(server: Server, table: str, rows: list[tuple[object, ...]]) -> None:
    if rows:
        server.rows(f"INSERT INTO least.{table} VALUES {', '.join(['%s'] * len(rows))}", *rows)


def store(server: Server, case: Case) -> Params:
    """Replaces the schema `least`. Returns the parameters of a mend, with every default rule on."""
    server.drop_schema("least")
    server.rows("SELECT gasched_create_tables('least')")
    events = list(enumerate(case.events))
    insert(server, "slots", [(slot, f"2027-06-{1 + day_of(slot):02}" if case.problem != "course"
                              else 1 + day_of(slot), f"{9 + slot % SLOTS_A_DAY}:00",
                              f"{10 + slot % SLOTS_A_DAY}:00") for slot in SLOTS])
    insert(server, "rooms", list(enumerate(case.capacities)))
    insert(server, "lecturers (lecturer_id, max_load)",
           [(p, case.most_defences or None) for p in case.lecturers])
    insert(server, "availability (lecturer_id, slot_id, level)", [(*pair, "no") for pair in case.away])
    insert(server, "availability (room_id, slot_id, level)", [(*pair, "no") for pair in case.closed])
    if case.problem == "defence":
        insert(server, "defences (defence_id, examiners)", [(i, EXAMINERS) for i, _ in events])
        insert(server, "committees", [(i, event.lecturer, "supervisor") for i, event in events])
    else:
        insert(server, "courses (course_id, lecturer_id, size)", [(i, e.lecturer, e.size) for i, e in events])
        insert(server, "registrations", [(i, event) for i, own in enumerate(case.students) for event in own])

    rules: Params = {"room_split": "hard", "lecturer_clash": "hard"} if case.problem == "exam" else {}
    if case.most_a_day:
        rules["max_exams"] = {"weight": "hard", "limit": case.most_a_day}
    params = {"problem": case.problem, "schema": "least", "rules": rules}
    key = "defence_id" if case.problem == "defence" else "course_id"
    server.rows(f"CREATE TABLE least.before ({key} text, slot_id text, room_id text, lecturer_ids text[])")
    insert(server, "before",
           [(i, e.home.slot, e.home.room, [e.lecturer, *e.home.examiners]) for i, e in events])
    return {**params, "baseline": server.value("SELECT gasched_evaluate(%s, 'least.before')", params)}


def mend(server: Server, case: Case, params: Params) -> list[Place]:
    rows = server.rows("""SELECT slot_id::int, room_id::int, lecturer_ids::int[] FROM gasched_run(%s)
                          ORDER BY COALESCE(course_id, defence_id)::int""", params)
    return [Place(slot, room, frozenset(people) - {event.lecturer})
            for event, (slot, room, people) in zip(case.events, rows, strict=True)]

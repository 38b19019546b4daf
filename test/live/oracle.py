"""The course problem as the manual states it, solved by trying every timetable.

It shares nothing with the solver, and should stay so: a change here follows a change in docs/.
An input is a dict of tables, each a list of rows as dicts, with times in minutes after midnight.
"""

from collections import Counter, defaultdict, namedtuple
from datetime import date, timedelta
from itertools import combinations, groupby, product

HARD, OFF = 'hard', 'off'
DEFAULTS = {
    'student_clash': HARD, 'lecturer_clash': HARD, 'meeting_clash': HARD, 'room_clash': HARD,
    'room_capacity': HARD, 'room_fit': HARD, 'slot_length': HARD, 'unavailable': HARD, 'relation': HARD,
    'travel': HARD, 'preference': 20, 'slot_penalty': 1, 'room_penalty': 1, 'single_class_day': 2,
    'last_slot': 1, 'isolated_meeting': OFF, 'min_days': 100, 'room_stability': 5, 'room_waste': 1,
    'daily_balance': OFF, 'unmet_requests': 50, 'small_class': 1, 'prerequisite_overlap': 5,
    'student_max_consecutive': 1, 'student_max_daily': 2, 'student_max_days': 5, 'student_idle_time': 1,
    'lecturer_max_consecutive': 10, 'lecturer_max_daily': 20, 'lecturer_max_days': 50,
    'lecturer_idle_time': 2}
LEVELS = {'no': 0, 'low': 1, 'normal': 2, 'high': 3}
WEEKDAYS = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday']

Slot = namedtuple('Slot', 'id day week starts ends penalty')
# Where a meeting is in time: the slots that it takes, and the minute at which it is over.
Span = namedtuple('Span', 'first last slots day fits over')
# The hard rules that are broken, and the cost of each soft one.
Score = namedtuple('Score', 'broken costs')


class Meeting:
    """What is taught once: a course's meeting, or those of one number in a joint class."""

    def __init__(self, number, courses):
        self.number, self.courses = number, courses
        self.slot = self.room = None


def components(items, pairs):
    group = {item: frozenset([item]) for item in items}
    for one, other in pairs:
        merged = group[one] | group[other]
        group.update(dict.fromkeys(merged, merged))
    return group


def share(total, parts):
    return -(-total // parts)


class Oracle:
    def __init__(self, tables, params):
        self.tables, self.params = defaultdict(list, tables), params
        self.courses = {row['course_id']: row for row in self.tables['courses']}
        self.rooms = {row['room_id']: row for row in self.tables['rooms']}
        self.read_rules()
        self.read_slots()
        self.read_people()
        self.read_requests()
        self.read_meetings()
        self.read_pins()
        self.read_relations()
        self.attendances = {}

    # The input

    def read_rules(self):
        self.mode, self.settings = {}, {}
        for rule, default in DEFAULTS.items():
            given = self.params.get('rules', {}).get(rule, {})
            self.settings[rule] = given if isinstance(given, dict) else {'weight': given}
            usual = default if default == HARD or self.params.get('default_rules', True) else OFF
            self.mode[rule] = self.settings[rule].get('weight', usual)

    def read_slots(self):
        rows = self.tables['slots']
        self.dated = isinstance(rows[0]['day'], date)
        used = {row['day'].isoweekday() if self.dated else row['day'] for row in rows}
        self.week_starts = 1
        if 'week_starts' in self.params:
            self.week_starts = WEEKDAYS.index(self.params['week_starts']) + 1
        elif 7 in used and not {5, 6} <= used:
            self.week_starts = 6 if 6 in used else 7

        def day_and_week(day):
            if self.dated:
                return day.toordinal(), day - timedelta((day.isoweekday() - self.week_starts) % 7)
            return (day - self.week_starts) % 7, None

        self.slots = sorted((Slot(row['slot_id'], *day_and_week(row['day']), row['starts'], row['ends'],
                                  row.get('penalty', 0)) for row in rows), key=lambda s: (s.day, s.starts))
        self.slot_number = {slot.id: n for n, slot in enumerate(self.slots)}
        self.days = defaultdict(list)
        for n, slot in enumerate(self.slots):
            self.days[slot.day].append(n)
        self.lengths = [slot.ends - slot.starts for slot in self.slots]
        pause = self.settings['slot_length'].get('break_minutes', 30)
        self.runs_on = [a.day == b.day and b.starts - a.ends < pause
                        for a, b in zip(self.slots, self.slots[1:])] + [False]

    def read_people(self):
        self.teaches, self.registered, self.heads = defaultdict(set), defaultdict(set), defaultdict(int)
        for row in self.tables['courses'] + self.tables['course_lecturers'] + self.tables['pins']:
            if 'lecturer_id' in row:
                self.teaches[row['lecturer_id']].add(row['course_id'])
        for row in self.tables['registrations'] + self.tables['requests']:
            self.heads[row['student_id']] = max(self.heads[row['student_id']], row.get('headcount', 1))
        for row in self.tables['registrations']:
            self.registered[row['student_id']].add(row['course_id'])
        separate = self.params.get('shared_ids') == 'separate'
        self.in_two_roles = set() if separate else set(self.teaches) & set(self.heads)
        self.levels = {}
        for row in self.tables['availability']:
            role = [role for role in ('lecturer', 'student', 'course', 'room') if f'{role}_id' in row][0]
            levels = self.levels.setdefault((role, row[f'{role}_id']), [LEVELS['normal']] * len(self.slots))
            levels[self.slot_number[row['slot_id']]] = LEVELS[row['level']]
        self.limits = {(row['rule'], row.get('lecturer_id') or row['student_id']): row['value']
                       for row in self.tables['limits']}
        self.travel = {(row['other_building'], row['building']): row['minutes']
                       for row in self.tables['travel']}
        self.travel.update({(row['building'], row['other_building']): row['minutes']
                            for row in self.tables['travel']})

    def read_requests(self):
        self.subject = {course: row.get('subject_id', course) for course, row in self.courses.items()}
        self.classes = defaultdict(list)
        for course, subject in self.subject.items():
            self.classes[subject].append(course)
        self.taken = {course: self.count(s for s in self.registered if course in self.registered[s])
                      for course in self.courses}
        self.size = {course: row.get('size', self.taken[course]) for course, row in self.courses.items()}
        asked = {(row['student_id'], row['subject_id']) for row in self.tables['requests']}
        self.requests = sorted((student, subject) for student, subject in asked
                               if not self.registered[student] & set(self.classes[subject]))
        self.requested = {subject for _, subject in asked}
        for subject in self.requested:
            sized = [course for course in self.classes[subject] if 'size' in self.courses[course]]
            unsized = [course for course in self.classes[subject] if course not in sized]
            left = self.count(student for student, wanted in self.requests if wanted == subject)
            left -= sum(max(0, self.size[course] - self.taken[course]) for course in sized)
            largest = max((self.heads[student] for student, wanted in self.requests if wanted == subject),
                          default=0)
            for course in unsized if left > 0 else ():
                self.size[course] += max(share(left, len(unsized)), min(left, largest))

    def count(self, students):
        return sum(self.heads[student] for student in students)

    def numbers(self, course):
        return range(1, self.courses[course].get('meetings', 1) + 1)

    def read_meetings(self):
        own = {(row['course_id'], row['meeting']): row for row in self.tables['meetings']}
        rows = {(course, n): {**row, **own.get((course, n), {})}
                for course, row in self.courses.items() for n in self.numbers(course)}
        last = max((week for row in rows.values() for week in row.get('weeks', ())), default=1)
        term = frozenset(range(1, 65))
        self.weeks = {key: term if self.dated else frozenset(row.get('weeks', term))
                      for key, row in rows.items()}
        # Weeks in which the same meetings are held need only one to stand for them.
        self.term = list({tuple(week in weeks for weeks in self.weeks.values()): week
                          for week in range(1, last + 1)}.values())
        self.meetings, self.meeting_of = [], {}
        for course, n in rows:
            if (course, n) in self.meeting_of:
                continue
            meeting = Meeting(n, sorted(c for c in self.joint(course) if (c, n) in rows))
            parts = [rows[c, n] for c in meeting.courses]
            self.meeting_of.update({(c, n): len(self.meetings) for c in meeting.courses})
            self.meetings.append(meeting)
            meeting.weeks = frozenset().union(*(self.weeks[c, n] for c in meeting.courses))
            meeting.features = {feature for part in parts for feature in part.get('features', ())}
            meeting.needs_room = bool(self.rooms) and any(part.get('needs_room', True) for part in parts)
            meeting.size = self.seats(meeting.courses)
            lengths = [part.get('minutes') for part in parts]
            meeting.spans = [self.span(slot, lengths) for slot in range(len(self.slots))]
            meeting.fewest = min((len(span.slots) for span in meeting.spans if span.fits), default=1)
            meeting.suits = {room for room in self.rooms if self.suits(meeting, room)}

    def joint(self, course):
        """The courses of this course's joint class."""
        return self.tied(course, 'same_time', self.courses) & self.tied(course, 'same_room', self.courses)

    def tied(self, course, kind, among):
        return components(among, [
            (row['course_id'], row['other_id']) for row in self.tables['relations']
            if row['kind'] == kind and 'weight' not in row and self.mode['relation'] == HARD
            and row['course_id'] in among and row['other_id'] in among])[course]

    def seats(self, courses):
        unsized = {course for course in courses if 'size' not in self.courses[course]}
        twice = sum(self.heads[student] * max(0, len(own & unsized) - 1)
                    for student, own in self.registered.items())
        return sum(self.size[course] for course in courses) - twice

    def suits(self, meeting, room):
        lists = [[row['room_id'] for row in self.tables['course_rooms'] if row['course_id'] == course]
                 for course in meeting.courses]
        return (meeting.features <= set(self.rooms[room].get('features', ()))
                and all(room in rooms for rooms in lists if rooms))

    def span(self, first, lengths):
        starts = self.slots[first].starts
        minutes = max(length or self.lengths[first] for length in lengths)
        how = self.settings['slot_length'].get('span', 'auto')
        last = first
        while how != 'never' and self.slots[last].ends < starts + minutes and self.runs_on[last]:
            last += 1
        fits = self.slots[last].ends >= starts + minutes
        if (how == 'auto' and last > first and max(self.lengths) >= minutes
                and 2 * (starts + minutes - self.slots[last].starts) < self.lengths[last]):
            fits, last = False, last - 1
        return Span(first, last, frozenset(range(first, last + 1)), self.slots[first].day, fits,
                    min(starts + minutes, self.slots[last].ends))

    def of_course(self, course):
        return [self.meeting_of[course, n] for n in self.numbers(course)]

    def read_pins(self):
        for row in sorted(self.tables['pins'], key=lambda row: ('meeting' not in row, 'slot_id' in row)):
            meetings = [self.meetings[m] for m in self.of_course(row['course_id'])]
            slot = self.slot_number.get(row.get('slot_id'))
            if 'meeting' in row:
                meetings = [meetings[row['meeting'] - 1]]
            elif slot is not None:
                free = [meeting for meeting in meetings if meeting.slot is None]
                meetings = ([meeting for meeting in meetings if meeting.slot == slot]
                            or [meeting for meeting in free if meeting.spans[slot].fits] or free)[:1]
            for meeting in meetings:
                meeting.slot = meeting.slot if slot is None else slot
                meeting.room = row.get('room_id', meeting.room)

    def read_relations(self):
        self.ties = []
        for row in self.tables['relations']:
            kind = row['kind']
            ones, others = ([(c, n) for n in self.numbers(c)] for c in (row['course_id'], row['other_id']))
            if ones == others:
                pairs = zip(ones, ones[1:]) if kind in ('before', 'consecutive') else combinations(ones, 2)
            elif kind == 'same_room' and row['other_id'] in self.joint(row['course_id']):
                pairs = zip(ones, others)
            elif kind in ('different_time', 'different_day', 'same_room'):
                pairs = product(ones, others)
            else:
                pairs = zip(ones, others)
            self.ties += [(kind, one, other, row.get('weight')) for one, other in pairs]

    def attendance(self, courses):
        """A person's meetings with the weeks of each, and the different weeks that these make."""
        key = frozenset(courses)
        if key not in self.attendances:
            weeks = defaultdict(set)
            for course in courses:
                for n in self.numbers(course):
                    weeks[self.meeting_of[course, n]] |= self.weeks[course, n]
            kinds = {tuple(m for m in sorted(weeks) if week in weeks[m]) for week in self.term} - {()}
            pairs = {(a, b) for a, b in combinations(sorted(weeks), 2) if weeks[a] & weeks[b]}
            self.attendances[key] = dict(weeks), kinds, pairs
        return self.attendances[key]

    # The rules. Each yields (rule, units), or (rule, units, weight) for a row with its own weight.
    # `when` has a Span for each meeting, `where` a room, and `takes` the courses of each student.

    def time_rules(self, when):
        for meeting, span in zip(self.meetings, when):
            yield 'slot_length', not span.fits
            yield 'slot_penalty', sum(self.slots[slot].penalty for slot in span.slots)
            if self.settings['last_slot'].get('per') == 'meeting':
                yield 'last_slot', span.last == self.days[span.day][-1]
            for course in meeting.courses:
                yield from self.ratings(('course', course), span)
        for kind, one, other, weight in self.ties:
            if kind != 'same_room':
                yield 'relation', not self.keeps(kind, one, other, when), weight
        for course, row in self.courses.items():
            weeks = self.attendance([course])[1]
            fullest = max(map(len, weeks))
            for week in weeks:
                wanted = row.get('min_days', min(len(week), len(self.days)))
                wanted = wanted if len(week) == fullest else min(wanted, len(week))
                yield 'min_days', max(0, wanted - len({when[m].day for m in week}))
        for row in self.tables['prerequisites']:
            ones, others = ({when[m].first for course in self.classes[row[key]]
                             for m in self.of_course(course)} for key in ('subject_id', 'requires_id'))
            yield 'prerequisite_overlap', not ones & others
        for lecturer, courses in self.teaches.items():
            yield from self.person_rules('lecturer', lecturer, 1, courses, when)

    def keeps(self, kind, one, other, when):
        a, b = when[self.meeting_of[one]], when[self.meeting_of[other]]
        if kind == 'same_time':
            return a.first == b.first
        if kind == 'before':
            return a.last < b.first or max(self.weeks[one]) < min(self.weeks[other])
        if kind == 'consecutive':
            return a.day == b.day and a.last + 1 == b.first
        if kind == 'different_time':
            return not (a.slots & b.slots and self.weeks[one] & self.weeks[other])
        return (a.day == b.day) == (kind == 'same_day')

    def ratings(self, owner, span):
        levels = self.levels.get(owner)
        for slot in span.slots if levels else ():
            if levels[slot] == LEVELS['no']:
                yield 'unavailable', 1
            else:
                yield 'preference', max(levels) - levels[slot]

    def person_rules(self, role, person, heads, courses, when):
        meetings, weeks, pairs = self.attendance(courses)
        for a, b in pairs:
            yield f'{role}_clash', heads * len(when[a].slots & when[b].slots)
        for m in meetings:
            yield from self.ratings((role, person), when[m])
            if role == 'student' and self.settings['last_slot'].get('per') != 'meeting':
                yield 'last_slot', heads * (when[m].last == self.days[when[m].day][-1])
        for week in weeks:
            for rule, units in self.week_rules(role, person, week, when):
                yield rule, heads * units

    def limit(self, rule, person):
        return self.limits.get((rule, person), self.settings[rule].get('limit'))

    def excess(self, slots, limit, hours):
        if limit is not None:
            return max(0, len(slots) - limit)
        allowed = hours * 60 + min(self.lengths) / 2
        return sum(sum(self.lengths[slot] for slot in slots[:n + 1]) > allowed for n in range(len(slots)))

    def week_rules(self, role, person, week, when):
        spans = [when[m] for m in week]
        even = share(sum(self.meetings[m].fewest for m in week), len(self.days))
        busy = {slot for span in spans for slot in span.slots}
        levels = self.mode['unavailable'] != OFF and self.levels.get((role, person))
        days = {span.day for span in spans}
        for day in days:
            slots = [slot for slot in self.days[day] if slot in busy]
            rule = f'{role}_max_daily'
            yield rule, self.excess(slots, self.limit(rule, person), 8)
            rule, row = f'{role}_max_consecutive', []
            for slot in slots:
                row.append(slot)
                if not self.runs_on[slot] or slot + 1 not in busy:
                    yield rule, self.excess(row, self.limit(rule, person), 4)
                    row = []
            rule = f'{role}_idle_time'
            idle = sum(slot not in busy and not (levels and levels[slot] == LEVELS['no'])
                       for slot in range(slots[0], slots[-1]))
            yield rule, max(0, idle - (self.limit(rule, person) or 0))
            yield 'daily_balance', max(0, len(slots) - even)
            if role == 'student':
                starts = {span.first for span in spans if span.day == day}
                yield 'single_class_day', len(starts) == 1
                for taken, stretch in groupby(self.days[day], busy.__contains__):
                    yield 'isolated_meeting', taken and len(starts.intersection(stretch)) == 1
        rule = f'{role}_max_days'
        if (limit := self.limit(rule, person)) is not None:
            for count in Counter(self.slots[self.days[day][0]].week for day in days).values():
                yield rule, max(0, count - limit)

    def room_rules(self, when, where):
        for meeting, span, room in zip(self.meetings, when, where):
            if room is None:
                continue
            capacity = self.rooms[room]['capacity']
            yield 'room_capacity', max(0, meeting.size - capacity)
            yield 'room_fit', room not in meeting.suits
            yield 'room_penalty', self.rooms[room].get('penalty', 0)
            yield from self.ratings(('room', room), span)
            enough = [self.rooms[other]['capacity'] for other in meeting.suits
                      if self.rooms[other]['capacity'] >= meeting.size]
            if meeting.room is None:
                yield 'room_waste', (max(0, capacity - min(enough, default=meeting.size))
                                     // self.settings['room_waste'].get('seats', 20))
        for a, b in combinations(range(len(where)), 2):
            if where[a] and where[a] == where[b] and self.meetings[a].weeks & self.meetings[b].weeks:
                yield 'room_clash', len(when[a].slots & when[b].slots)
        for course in self.courses:
            yield 'room_stability', max(0, len({where[m] for m in self.of_course(course)} - {None}) - 1)
        for kind, one, other, weight in self.ties:
            if kind == 'same_room':
                a, b = where[self.meeting_of[one]], where[self.meeting_of[other]]
                yield 'relation', bool(a and b and a != b), weight

    def student_rules(self, when, takes):
        for student, courses in takes.items():
            yield from self.person_rules('student', student, self.heads[student], courses, when)
            wanted = sum(student == asker for asker, _ in self.requests)
            met = len(courses - self.registered[student])
            yield 'unmet_requests', self.heads[student] * (min(wanted, self.room_for(student)) - met)
        for person in self.in_two_roles:
            for a, b in self.pairs_across_roles(person, takes) - self.attendance(self.teaches[person])[2]:
                yield 'lecturer_clash', len(when[a].slots & when[b].slots)
        said = [courses for role, people in (('lecturer', self.teaches), ('student', self.registered))
                if self.mode[f'{role}_clash'] == HARD for courses in people.values()]
        for a, b in {pair for course in self.courses for pair in self.attendance([course])[2]}:
            if not any((a, b) in self.attendance(courses)[2] for courses in said):
                yield 'meeting_clash', len(when[a].slots & when[b].slots)
        for subject in self.requested:
            for course in self.classes[subject]:
                enrolled = self.count(student for student in takes if course in takes[student])
                yield 'small_class', max(0, self.settings['small_class'].get('limit', 5) - enrolled)

    def pairs_across_roles(self, person, takes):
        taught, taken = self.attendance(self.teaches[person])[0], self.attendance(takes[person])[0]
        return {(min(a, b), max(a, b)) for a in taught for b in taken if a != b and taught[a] & taken[b]}

    def travel_rules(self, when, where, takes):
        if not self.travel:
            return
        people = [(1, courses | (takes[person] if person in self.in_two_roles else set()))
                  for person, courses in self.teaches.items()]
        people += [(self.heads[person] - (person in self.in_two_roles), takes[person]) for person in takes]
        for heads, courses in people:
            for pair in self.attendance(courses)[2]:
                a, b = sorted(pair, key=lambda m: when[m].first)
                if where[a] and where[b] and when[a].day == when[b].day and when[a].last < when[b].first:
                    way = tuple(self.rooms[where[m]].get('building') for m in (a, b))
                    gap = self.slots[when[b].first].starts - when[a].over
                    yield 'travel', heads * (gap < self.travel.get(way, 0))

    # Classes for requests

    def room_for(self, student):
        """How many subjects a student may take besides the registered ones."""
        usual = self.settings['unmet_requests'].get('max_subjects')
        cap = self.limits.get(('unmet_requests', student), usual)
        return len(self.requests) if cap is None else max(0, cap - self.subjects_held(student))

    def subjects_held(self, student):
        return len({self.subject[course] for course in self.registered[student]})

    def takes(self, enrolments):
        return {student: self.registered[student] | {course for who, course in enrolments if who == student}
                for student in self.heads}

    def enrolment_fault(self, when, enrolments):
        """Says which promise about gasched_enrolments the (student, course) pairs break, if any."""
        takes = self.takes(enrolments)
        met = [(student, self.subject[course]) for student, course in enrolments]
        if len(set(met)) < len(met) or not set(met) <= set(self.requests):
            return 'a class that was not requested'
        for student, course in enrolments:
            if student in self.in_two_roles and course in self.teaches[student]:
                return 'a class that its student teaches'
            if len(takes[student] - self.registered[student]) > self.room_for(student):
                return 'too many subjects'
            if self.count(other for other in takes if course in takes[other]) > self.size[course]:
                return 'an overfull class'
            own, others = self.attendance([course])[0], self.attendance(takes[student] - {course})[0]
            if any(a == b or own[a] & others[b] and when[a].slots & when[b].slots
                   for a in own for b in others):
                return 'a clash'
            if any(rule == 'unavailable'
                   for m in own for rule, _ in self.ratings(('student', student), when[m])):
                return 'an unavailable student'
        return None

    def enrolments(self, when):
        for choice in product(*([None, *self.classes[subject]] for _, subject in self.requests)):
            chosen = [(student, course) for (student, _), course in zip(self.requests, choice) if course]
            if not self.enrolment_fault(when, chosen):
                yield chosen

    # Scoring and enumeration

    def charges(self, breaches):
        for rule, units, *own in breaches:
            if units and self.mode[rule] != OFF:
                weight = own[0] if own and own[0] else self.mode[rule]
                yield rule, None if weight == HARD else weight * units

    def cost(self, breaches):
        """The soft cost, or None if a hard rule is broken."""
        total = 0
        for _, cost in self.charges(breaches):
            if cost is None:
                return None
            total += cost
        return total

    def score(self, when, where, enrolments):
        takes, score = self.takes(enrolments), Score(set(), Counter())
        for rule, cost in self.charges([*self.time_rules(when), *self.room_rules(when, where),
                                        *self.student_rules(when, takes),
                                        *self.travel_rules(when, where, takes)]):
            if cost is None:
                score.broken.add(rule)
            else:
                score.costs[rule] += cost
        return score

    def time_choices(self):
        return [m.spans if m.slot is None else [m.spans[m.slot]] for m in self.meetings]

    def room_choices(self):
        return [[m.room] if m.room else list(self.rooms) if m.needs_room else [None] for m in self.meetings]

    def optimum(self):
        """The best valid (cost, when, where, enrolments), or None."""
        best = None
        for when in product(*self.time_choices()):
            base = self.cost(self.time_rules(when))
            # No cost is negative, so a part that is too dear already cannot be in a better whole.
            if base is None or best and base >= best[0]:
                continue
            rooms = [(cost, where) for where in product(*self.room_choices())
                     if (cost := self.cost(self.room_rules(when, where))) is not None]
            for enrolments in self.enrolments(when) if rooms else ():
                takes = self.takes(enrolments)
                students = self.cost(self.student_rules(when, takes))
                for cost, where in rooms if students is not None else ():
                    travel = self.cost(self.travel_rules(when, where, takes))
                    if travel is not None and (not best or base + students + cost + travel < best[0]):
                        best = base + students + cost + travel, when, where, enrolments
        return best

"""Random pairs of timetables on unlike grids and calendars, against a plain list of their real meetings."""

import json
import os
import random
from datetime import date, timedelta

from servers import ServerCase

SEEDS = int(os.environ.get('GASCHED_SEEDS', 30))
MONDAY = date(2027, 1, 11)
WEEKS = [1, 2, 3]
DAYS = [MONDAY + timedelta(7 * week + day) for week in range(3) for day in range(2)]


def table(columns, rows):
    cells = [', '.join('NULL' if cell is None else f"'{cell}'" for cell in row) for row in rows]
    return f"SELECT * FROM (VALUES ({'), ('.join(cells)})) t ({columns})"


def clock(minutes):
    return f'{minutes // 60}:{minutes % 60:02}'


def some_weeks(draw):
    return draw.choice([None, None, '{1}', '{2}', '{1,3}'])


def draw_input(draw, prefix):
    """Returns its parameters, its students by event, and its term days."""
    problem = draw.choice(['course', 'course', 'course', 'exam', 'defence'])
    dated = draw.random() < (0.15 if problem == 'course' else 0.8)
    first, length, pause = 540 + draw.choice([0, 5, 55]), draw.choice([8, 50, 90]), draw.choice([0, 10])
    starts = [first + n * (length + pause) for n in range(3)]
    events = [f'{prefix}{n}' for n in range(3)]
    students = {event: draw.choice('stuv') for event in events}
    term = []
    tables = {'slots': table('slot_id, day, starts, ends', [
        (f'{day} {start}', day, clock(start), clock(start + length))
        for day in (draw.sample(DAYS, 2) if dated else [1, 2]) for start in starts]),
        'rooms': table('room_id, capacity', [(room, 9) for room in draw.sample('QRS', 2)])}
    if problem == 'defence':
        tables['defences'] = table('defence_id, student_id, examiners', [(e, students[e], 1) for e in events])
        tables['lecturers'] = table('lecturer_id', [[name] for name in draw.sample('KLMN', 2)])
        return {'problem': problem, 'tables': tables}, students, term
    patterned = problem == 'course' and not dated and draw.random() < 0.4
    tables['registrations'] = table('course_id, student_id', students.items())
    tables['courses'] = table('course_id, lecturer_id, minutes, weeks, pattern_id', [
        (event, draw.choice('KLMN'), None if own else draw.choice([None, 2 * length]),
         None if dated else some_weeks(draw), 'p' if own else None)
        for event in events for own in [patterned and draw.random() < 0.7]])
    if patterned:
        tables['time_patterns'] = table('pattern_id, days, starts, ends', [
            ('p', days, clock(start), clock(start + 45)) for days, start in zip(['M', 'T', 'MT'], starts)])
    if problem == 'course' and not dated and draw.random() < 0.7:
        shift = draw.randrange(3)
        term = [(day, ((day - MONDAY).days // 7 + shift) % 3 + 1, draw.choice([day.isoweekday()] * 3 + [1]))
                for day in draw.sample(DAYS, 5)]
        tables['term_days'] = table('date, week, runs_as', term)
    return {'problem': problem, 'tables': tables}, students, term


class Times(ServerCase):
    def meetings(self, run, students, term):
        rows = self.db.rows("""SELECT COALESCE(course_id, defence_id), weekday, date, weeks, starts, ends,
                                      room_id, lecturer_ids
                               FROM gasched_assignments WHERE run_id = %s""", run)
        for event, weekday, when, weeks, starts, ends, room, lecturers in rows:
            if when:
                dates = {when}
            elif term:
                dates = {day for day, week, runs_as in term
                         if runs_as == weekday and week in (weeks or WEEKS)}
            else:
                dates = {day for day in DAYS if day.isoweekday() == weekday}
            yield event, dates, starts, ends, {room, students[event], *(lecturers or [])}

    def solve(self, params, **more):
        return self.db.value('SELECT min(run_id) FROM gasched_run(%s)',
                             json.dumps({**params, 'seed': 1, 'work': 2000, 'workers': 1, **more}))

    def test_the_rule_names_just_the_events_that_collide(self):
        self.db = self.connect()
        self.db.connection.notices = notices = []
        collisions = avoided = 0
        for seed in range(SEEDS):
            draw = random.Random(seed)
            (theirs, *their_facts), (ours, *our_facts) = draw_input(draw, 'a'), draw_input(draw, 'b')
            other, name = self.solve(theirs), f'seed {seed}'
            self.db.rows('SELECT gasched_publish(%s, %s, force => true)', other, name)
            taken = list(self.meetings(other, *their_facts))
            heedless = self.db.value('SELECT gasched_evaluate(%s, %s)', json.dumps({**ours, 'around': name}),
                                     f'SELECT * FROM gasched_assignments WHERE run_id = {self.solve(ours)}')
            found = []
            for run in (heedless, self.solve(ours, around=name)):
                found.append({event for event, dates, starts, ends, held in self.meetings(run, *our_facts)
                              for _, when, since, until, holds in taken
                              if dates & when and starts < until and since < ends and held & holds})
                self.assertEqual(found[-1], set(self.db.column("""
                    SELECT unnest(course_ids || defence_ids) FROM gasched_violations
                    WHERE run_id = %s AND rule = 'around'""", run)), name)
            collisions += bool(found[0])
            avoided += bool(found[0] and not found[1])
            self.assertNotIn('bug in gasched', ''.join(notices), name)
        self.assertGreater(collisions, SEEDS / 4)
        self.assertGreater(avoided, collisions * 0.7)

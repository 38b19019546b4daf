"""Seeded random tables and parameters: each gives rows or a proper error, and never a crash.

GASCHED_RANDOM_SEEDS=5000 tries more, and GASCHED_RANDOM_SEEDS=17-17 repeats one.
"""

import json
import os
import random

import psycopg2

from servers import ServerCase

ODD_VALUES = [None, '', ' ', '0', '-1', '1000000', '1000001', '2.5', '1e400', 'x', '{}', '{1,x}', '%s%n',
              '\u00e9' * 300]
ODD_JSON = [None, 0, -1, 0.5, 1e300, '', 'hard', True, [], {}, {'weight': {}}]
KINDS = ['same_time', 'different_time', 'before', 'consecutive', 'same_day', 'different_day', 'same_room',
         'same_start', 'same_hours', 'different_hours', 'adjacent', 'adjacent_if_same_day',
         'before_if_same_day', 'same_weeks', 'different_weeks', 'overlap', 'different_room',
         'same_room_if_adjacent', 'same_attendees']
BOUNDED_KINDS = ['days_apart', 'minutes_apart', 'minutes_after', 'within_minutes']


class University:
    """Mostly sound, so that most runs get past the loader; small, so that the edges are near."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.problem = ['course', 'exam', 'teaching', 'defence'][seed % 4]
        self.sizes = {kind: self.random.choice([1, 2, 3, most]) for kind, most in
                      {'C': 12, 'D': 6, 'L': 7, 'R': 5, 'S': 15, 'U': 4, 'B': 3, 'F': 3, 'G': 3}.items()}
        self.a_day = self.random.choice([1, 2, 3, 5, 64])
        self.sizes['T'] = self.a_day * self.random.choice([1, 2, 5])

    def any(self, kind):
        return f'{kind}{self.random.randrange(self.sizes[kind])}'

    def maybe(self, *values):
        return self.random.choice(values) if self.random.random() < 0.35 else None

    def number(self, least=0):
        return self.random.choice([least, 1, 2, 3, 5, 10, 40] * 6 + [1000000])

    def one_of(self, **kinds):
        chosen = self.random.choice(list(kinds))
        return {column: self.any(kind) if column == chosen else None for column, kind in kinds.items()}

    def each(self, kind, row):
        return [row(f'{kind}{n}') for n in range(self.sizes[kind])] if self.random.random() < 0.97 else []

    def some(self, most, keys, row):
        rows = [row() for _ in range(self.random.choice([0, 0, 1, most // 2, most]))]
        return list({tuple(row.values())[:keys]: row for row in rows}.values())

    def slot(self, name, step):
        day, place = divmod(int(name[1:]), self.a_day)
        starts, ends = place * step, place * step + min(step, self.random.choice([60, 60, 120]))
        return dict(slot_id=name,
                    day=f'2027-01-{8 + 2 * day}' if self.problem in ('exam', 'defence') else day + 1,
                    starts='%d:%02d' % divmod(starts, 60), ends='%d:%02d' % divmod(ends, 60),
                    penalty=self.maybe(self.number()), seats=self.maybe(self.number()),
                    start_penalty=self.maybe(self.number()))

    def shape(self):
        return dict(minutes=self.maybe(20, 60, 60, 120, self.number(1)),
                    features=self.maybe('a', '{}', 'a,b'),
                    weeks=self.maybe('1', '2', '1-3', '64'))

    def limit(self):
        who = self.one_of(lecturer_id='L', student_id='S')
        rules = ['max_consecutive', 'max_daily', 'max_days', 'idle_time']
        rules += ['max_exams', 'unmet_requests'] if who['student_id'] else []
        return dict(**who, rule=self.random.choice(rules), value=self.number())

    def window(self):
        return dict(day=self.maybe(1, 5), starts=self.maybe('0:00', '1:10'), ends=self.maybe('3:00', '24:00'))

    def group_limit(self):
        return dict(group_id=self.any('G'), rule=self.random.choice(['max_span', 'min_daily', 'start_delay']),
                    weight=self.maybe('hard', 3), unit=self.maybe('minutes'), **self.window(),
                    value=self.number(), lecturer_id=self.maybe(self.any('L')))

    def group_relation(self):
        kind = self.random.choice(KINDS + BOUNDED_KINDS)
        bounds = {self.random.choice(['at_least', 'at_most']): self.number()} if kind in BOUNDED_KINDS else {}
        return dict(group_id=self.any('G'), other_group_id=self.maybe(self.any('G')), kind=kind,
                    weight=self.maybe(self.number()), shared=self.maybe('students', 'lecturers'), **bounds)

    def stretch(self):
        return dict(**self.one_of(lecturer_id='L', room_id='R', group_id='G', student_id='S'),
                    **dict(self.window(), ends='3:30'), weeks=self.maybe('1', '2-3'),
                    weight=self.maybe('hard', self.number()), at_start=self.maybe(True),
                    level=self.random.choice(['no', 'low']))

    def tables(self):
        pick, maybe, number, choice = self.any, self.maybe, self.number, self.random.choice
        step = 20 if self.a_day == 64 else choice([60, 120, 180])
        return dict(
            slots=self.each('T', lambda name: self.slot(name, step)),
            rooms=self.each('R', lambda name: dict(
                room_id=name, capacity=number(), features=maybe('a', 'a,b'), building=maybe(pick('B')),
                penalty=maybe(number()), exam_capacity=maybe(number()))),
            lecturers=self.each('L', lambda name: dict(
                lecturer_id=name, field=maybe(pick('F')), min_load=maybe(0, 0.5, 1),
                max_load=maybe(1, 2.5, 10000))),
            courses=self.each('C', lambda name: dict(
                course_id=name, subject_id=pick('U'), lecturer_id=maybe(pick('L')), size=maybe(number()),
                meetings=maybe(1, 2, 2, 3, 0), min_days=maybe(number()), credits=maybe(0, 0.01, 2.5, 10000),
                field=maybe(pick('F')), difficulty=maybe(number()), exam_minutes=maybe(number(1)),
                needs_room=maybe(True, False), has_exam=maybe(True, False), room_exclusive=maybe(True),
                **self.shape())),
            defences=self.each('D', lambda name: dict(
                defence_id=name, student_id=maybe(pick('S')), field=maybe(pick('F')),
                minutes=maybe(60, 120, number(1)),
                examiners=maybe(0, 1, 2, 2, 32))),
            registrations=self.some(30, 2, lambda: dict(student_id=pick('S'), course_id=pick('C'),
                                                        headcount=maybe(number(1)))),
            requests=self.some(20, 2, lambda: dict(student_id=pick('S'), subject_id=pick('U'),
                                                   headcount=maybe(number(1)))),
            course_lecturers=self.some(4, 2, lambda: dict(course_id=pick('C'), lecturer_id=pick('L'))),
            meetings=self.some(2, 2, lambda: dict(course_id=pick('C'), meeting=1, **self.shape())),
            expertise=self.some(12, 2, lambda: dict(
                lecturer_id=pick('L'), subject_id=pick('U'), level=choice(['major', 'minor']),
                priority=number(1))),
            committees=self.some(8, 3, lambda: dict(
                defence_id=pick('D'), lecturer_id=pick('L'),
                role=choice(['supervisor', 'examiner', 'previous_examiner']))),
            availability=self.some(20, 5, lambda: dict(
                **self.one_of(lecturer_id='L', room_id='R', course_id='C', student_id='S'), slot_id=pick('T'),
                level=choice(['no', 'low', 'normal', 'high'])))
            + self.some(4, 4, self.stretch),
            course_groups=[dict(group_id=f'G{n}', course_id=course, position=number(), meeting=maybe(1))
                           for n in range(self.sizes['G']) for course in sorted({pick('C') for _ in 'abc'})],
            course_rooms=self.some(4, 2, lambda: dict(course_id=pick('C'), room_id=pick('R'))),
            relations=self.some(6, 3, lambda: dict(
                course_id=pick('C'), other_id=pick('C'), kind=choice(KINDS), weight=maybe(number())))
            + self.some(2, 3, self.group_relation),
            pins=self.some(4, 6, lambda: dict(
                **self.one_of(course_id='C', defence_id='D'), meeting=maybe(1), slot_id=maybe(pick('T')),
                room_id=maybe(pick('R')), lecturer_id=maybe(pick('L')))),
            limits=self.some(6, 3, self.limit) + self.some(3, 2, self.group_limit),
            travel=self.some(4, 2,
                             lambda: dict(building=pick('B'), other_building=pick('B'), minutes=number())),
            prerequisites=self.some(3, 2, lambda: dict(subject_id=pick('U'), requires_id=pick('U'))),
            field_distances=self.some(6, 2, lambda: dict(field=pick('F'), other_field=pick('F'),
                                                         distance=number())))

    def rule(self, settings):
        drawn = dict(costs=[self.number(), self.number()], starts='1:00', ends='3:30', unit='minutes',
                     per=None, average_over=None, round_to=None, minutes=self.random.choice([0, 20, 60]))
        rule = {name: drawn.get(name, self.number()) for name, usual in settings.items()
                if (name in drawn or not isinstance(usual, str)) and self.random.random() < 0.3}
        return dict(rule, weight=self.random.choice(['hard', 'off', 1, 7] * 8 + [100000000]))

    def params(self, rules):
        tables = self.tables()
        params = dict(problem=self.problem, seed=1, work=2000, workers=1,
                      default_rules=self.random.random() < 0.7,
                      algorithm=self.random.choice(['memetic', 'annealing']),
                      rules={name: self.rule(settings) for problem, name, settings in rules
                             if problem == self.problem
                             and self.random.random() < (0.04 if 'costs' in settings else 0.25)})
        rows = [row for table in tables.values() for row in table]
        if rows and self.random.random() < 0.2:
            row = self.random.choice(rows)
            row[self.random.choice(list(row))] = self.random.choice(ODD_VALUES)
        if self.random.random() < 0.1:
            key = self.random.choice(['rules', 'ga', 'seconds', 'stall', 'baseline', 'schema', 'store',
                                      'algorithm'])
            params[key] = self.random.choice(ODD_JSON)
        params['tables'] = {name: as_query(rows) for name, rows in tables.items() if rows}
        return params


def as_query(rows):
    columns = ', '.join(f'"{column}" text' for column in {column: 0 for row in rows for column in row})
    # A missing key is NULL too, and each call takes time to scan the query's text.
    rows = [{column: value for column, value in row.items() if value is not None} for row in rows]
    return f'SELECT * FROM json_to_recordset($j${json.dumps(rows)}$j$) AS t ({columns})'


class RandomInputs(ServerCase):
    def attempt(self, sql, *arguments):
        """The rows, or None after an error that a user could act on."""
        try:
            rows = self.session.rows(sql, *arguments)
        except psycopg2.Error as error:
            self.assertRegex(error.pgcode or 'crash', '^(22|23|3F|42[0-9P]|53400|54000)', error)
            rows = None
        bugs = [notice for notice in self.session.connection.notices if 'bug in gasched' in notice]
        self.session.connection.notices.clear()
        self.assertEqual(bugs, [])
        return rows

    def exercise(self, university, rules):
        params = university.params(rules)
        self.attempt('SELECT gasched_check(%s)', json.dumps(params))
        rows = self.attempt('SELECT run_id, COALESCE(course_id, defence_id), meeting FROM gasched_run(%s)',
                            json.dumps(params))
        if rows and rows[0][0]:
            self.attempt('SELECT gasched_suggest(%s, %s, %s, 3)', *university.random.choice(rows))
            changed = dict(university.params(rules), baseline=rows[0][0])
            self.attempt('SELECT gasched_run(%s)', json.dumps(changed))
            self.attempt('SELECT gasched_evaluate(%s, %s)', json.dumps(changed),
                         f'SELECT * FROM gasched_assignments WHERE run_id = {rows[0][0]}')
        return bool(rows)

    def test_random_inputs(self):
        self.session = self.new_database('random')
        self.session.rows("SELECT gasched_create_tables(); SET statement_timeout = '60s'")
        rules = self.session.rows('SELECT problem, rule, settings FROM gasched_rules()')
        first, _, last = os.environ.get('GASCHED_RANDOM_SEEDS', '250').rpartition('-')
        seeds = range(int(first or 1), int(last) + 1)
        solved = 0
        for seed in seeds:
            with self.subTest(seed=seed):
                solved += self.exercise(University(seed), rules)
            if self.session.connection.closed:
                return
        self.assertGreaterEqual(solved, len(seeds) // 3)

"""Holds teaching and defence runs on random inputs to the optimum of an integer program."""
import json
import random
import re
import subprocess
import tempfile
import unittest
from itertools import product
from pathlib import Path

import psycopg2


class Program:
    """Binary variables, in the CPLEX LP format."""

    def __init__(self):
        self.costs = {}
        self.rows = []

    def variable(self, cost):
        name = f'x{len(self.costs)}'
        self.costs[name] = cost
        return name

    def require(self, terms, relation, value):
        terms = [term if isinstance(term, tuple) else (1, term) for term in terms]
        self.rows.append(f"{' '.join(f'{k:+} {name}' for k, name in terms) or '0 x0'} {relation} {value}")

    def optimum(self):
        """None if there is no solution."""
        objective = [f'{cost:+} {name}' for name, cost in self.costs.items()]
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, 'in').write_text(
                '\n'.join(['Minimize', *objective, 'Subject To', *self.rows, 'Binary', *self.costs, 'End\n']))
            subprocess.run(['glpsol', '--lp', 'in', '-w', 'out'], cwd=folder, check=True,
                           stdout=subprocess.DEVNULL)
            solution = Path(folder, 'out').read_text()
        status, value = re.search(r'^s mip \d+ \d+ (\w) (\S+)', solution, re.M).groups()
        return round(float(value)) if status == 'o' else None


class AgainstGlpk(unittest.TestCase):
    def setUp(self):
        self.connection = psycopg2.connect('')
        self.addCleanup(self.connection.close)
        self.cursor = self.connection.cursor()

    def begin(self):
        self.connection.rollback()
        self.cursor.execute("SELECT gasched_create_tables('glpk')")

    def insert(self, table, rows):
        for row in rows:
            self.cursor.execute(f'INSERT INTO glpk.{table} VALUES %s', [tuple(row)])

    def solve(self, problem, rules, work):
        params = {'problem': problem, 'schema': 'glpk', 'default_rules': False, 'rules': rules,
                  'seed': 1, 'work': work, 'workers': 1}
        self.cursor.execute('SELECT min(run_id) FROM gasched_run(%s)', [json.dumps(params)])
        self.cursor.execute('SELECT status, soft_cost, lower_bound FROM gasched_runs WHERE run_id = %s',
                            self.cursor.fetchone())
        return self.cursor.fetchone()

    def staff(self, seed, plain):
        """Returns the optimum and the run of 24 classes and 8 lecturers."""
        draw = random.Random(seed)
        classes, staff, subjects, slots = range(24), range(8), range(8), range(6)
        subject = [draw.choice(subjects) for _ in classes]
        credits = [1 if plain else 2 + subject[c] % 3 for c in classes]
        slot = [draw.choice(slots) for _ in classes]
        share = sum(credits) // len(staff)
        loads = [(share - draw.randint(1, 3), share + draw.randint(0, 4)) for _ in staff]
        ranks = {pair: (draw.randint(1, 2), draw.randint(1, 6)) for pair in product(staff, subjects)
                 if draw.random() < 0.5}
        away = {pair for pair in product(staff, slots) if not plain and draw.random() < 0.1}

        self.begin()
        self.insert('lecturers (lecturer_id, min_load, max_load)', [(p, *loads[p]) for p in staff])
        self.insert('courses (course_id, subject_id, credits)', zip(classes, subject, credits))
        self.insert('expertise', [(*pair, 'major' if level == 1 else 'minor', priority)
                                  for pair, (level, priority) in ranks.items()])
        self.insert('slots', [(s, s + 1, '09:00', '10:00') for s in slots])
        self.insert('pins (course_id, slot_id)', [] if plain else enumerate(slot))
        self.insert('availability (lecturer_id, slot_id, level)', [(*pair, 'no') for pair in away])

        program = Program()
        teaches = {}
        for c, p in product(classes, staff):
            level, priority = ranks.get((p, subject[c]), (100, 1))
            teaches[c, p] = program.variable(level + 2 * (priority - 1))
        for c in classes:
            program.require([teaches[c, p] for p in staff], '=', 1)
        for p in staff:
            program.require([(credits[c], teaches[c, p]) for c in classes], '>=', loads[p][0])
            program.require([(credits[c], teaches[c, p]) for c in classes], '<=', loads[p][1])
            for s in [] if plain else slots:
                program.require([teaches[c, p] for c in classes if slot[c] == s],
                                '<=', int((p, s) not in away))
        return program.optimum(), self.solve('teaching', {'expertise': 1}, 1000000)

    def test_the_bound_is_exact_for_assignment_with_load_limits(self):
        for seed in range(10):
            with self.subTest(seed=seed):
                optimum, run = self.staff(seed, plain=True)
                self.assertEqual(run, ('optimal', optimum, optimum))

    def test_staffing_with_credits_and_times_is_optimal(self):
        solvable = 0
        for seed in range(8):
            with self.subTest(seed=seed):
                optimum, (status, cost, bound) = self.staff(seed, plain=False)
                self.assertEqual(status in ('feasible', 'optimal'), optimum is not None)
                if optimum is not None:
                    solvable += 1
                    self.assertEqual(cost, optimum)
                    self.assertLessEqual(bound, optimum)
        self.assertGreaterEqual(solvable, 5)

    def defend(self, seed):
        """Returns the optimum and the run of 7 defences, each with a supervisor and two examiners."""
        draw = random.Random(seed)
        defences, staff, slots, fields = range(7), range(8), range(5), range(3)
        field = [draw.choice(fields) for _ in defences]
        distance = {(a, b): 1 if a == b else draw.randint(2, 5) for a, b in product(fields, fields)}
        supervisor, previous = zip(*(draw.sample(staff, 2) for _ in defences))
        away = {pair for pair in product(staff, slots) if draw.random() < 0.15}
        penalty = [draw.randint(0, 2) for _ in slots]

        self.begin()
        self.insert('lecturers (lecturer_id, field, max_load)', [(p, p % 3, 4) for p in staff])
        self.insert('slots', [(s, f'2027-06-1{s}', '09:00', '10:00', penalty[s]) for s in slots])
        self.insert('rooms', [(1, 10), (2, 10)])
        self.insert('field_distances', [(*pair, far) for pair, far in distance.items()])
        self.insert('defences (defence_id, field, examiners)', [(d, field[d], 2) for d in defences])
        self.insert('committees', [(d, supervisor[d], 'supervisor') for d in defences])
        self.insert('committees', [(d, previous[d], 'previous_examiner') for d in defences])
        self.insert('availability (lecturer_id, slot_id, level)', [(*pair, 'no') for pair in away])

        program = Program()
        held = {(d, s): program.variable(penalty[s] + 3) for d, s in product(defences, slots)}
        sits = {(d, s, p): held[d, s] if p == supervisor[d]
                else program.variable(distance[field[d], p % 3] - 3 * (p == previous[d]))
                for d, s, p in product(defences, slots, staff)}
        for d in defences:
            program.require([held[d, s] for s in slots], '=', 1)
            for s in slots:
                examiners = [sits[d, s, p] for p in staff if p != supervisor[d]]
                program.require([*examiners, (-2, held[d, s])], '=', 0)
                for examiner in examiners:
                    program.require([examiner, (-1, held[d, s])], '<=', 0)
        for s in slots:
            program.require([held[d, s] for d in defences], '<=', 2)
        for p in staff:
            program.require([sits[d, s, p] for d, s in held], '<=', 4)
            for s in slots:
                program.require([sits[d, s, p] for d in defences], '<=', int((p, s) not in away))
        rules = {'field_distance': 1, 'examiner_continuity': 3, 'slot_penalty': 1}
        return program.optimum(), self.solve('defence', rules, 300000)

    def test_defences_are_optimal(self):
        for seed in range(8):
            with self.subTest(seed=seed):
                optimum, (status, cost, bound) = self.defend(seed)
                self.assertIn(status, ('feasible', 'optimal'))
                self.assertEqual(cost, optimum)
                self.assertLessEqual(bound, optimum)


if __name__ == '__main__':
    unittest.main()

"""Holds mends of small, full timetables to the least change that an integer program proves."""
import sys
import unittest
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parent.parent / 'bench'))
from mend_cases import generate, mend, store  # noqa: E402
from mend_program import Program  # noqa: E402
from server import Server  # noqa: E402


class LeastChange(unittest.TestCase):
    """The seeds are of cases that need a chain, and that GLPK solves soon."""

    def check(self, problem, seeds):
        server = Server()
        self.addCleanup(server.connection.close)
        total = least_total = 0
        for seed in seeds:
            case = generate(problem, seed)
            program = Program(case)
            least = program.least(program.prices, seconds=600)
            places = mend(server, case, {**store(server, case), 'seed': 1, 'work': 200000, 'workers': 1})
            self.assertTrue(case.is_valid(places), seed)
            self.assertGreaterEqual(case.price(places), least, seed)
            total += case.price(places)
            least_total += least
        self.assertLessEqual(total, 1.1 * least_total)

    def test_courses(self):
        self.check('course', [0, 2, 6, 11])

    def test_exams(self):
        self.check('exam', [3, 6, 7, 9, 13, 21])

    def test_defences(self):
        self.check('defence', [0, 4, 6, 14])


if __name__ == '__main__':
    unittest.main()

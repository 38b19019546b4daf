"""The benchmark commands, on a data folder made of the tiny files."""
import csv
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

TEST = Path(__file__).resolve().parent.parent


class BenchTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.data = Path(folder.name)
        (self.data / "toronto/solutions").mkdir(parents=True)
        shutil.copy(TEST / "fixtures/formats/tiny.stu", self.data / "toronto")
        self.write("toronto/periods.tsv", "instance\tperiods\ntiny\t7\n")
        self.write("figures.tsv", "format\tinstance\tbest_known\ntoronto\ttiny\t2\n")
        self.solution = self.write("toronto/solutions/tiny.sol", "0001 0\n2 1\n3 6\n10 4\n")

    def write(self, name, text):
        (self.data / name).write_text(text)
        return self.data / name

    def scorer_saying(self, total):
        return self.write("scorer.py", f"print('{total}')")

    def command(self, program, *arguments):
        return subprocess.run([sys.executable, TEST / "bench" / program, "--data", self.data, *arguments],
                              capture_output=True, text=True, check=False)

    def bench(self, *arguments):
        return self.command("bench.py", "--only", "toronto", "--work", "20000", "--workers", "1",
                            "--log", self.data / "log.tsv", *arguments)

    def log(self):
        return list(csv.DictReader((self.data / "log.tsv").read_text().splitlines(), delimiter="\t"))

    def test_runs_and_a_peer_are_scored_and_logged(self):
        result = self.bench("--seeds", "1 2", "--seconds", "60", "--peer", f"cp {self.solution} {{solution}}")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertEqual([(row["solver"], row["seed"], row["valid"]) for row in self.log()],
                         [("gasched", "1", "True"), ("peer", "1", "True"),
                          ("gasched", "2", "True"), ("peer", "2", "True")])
        self.assertRegex(result.stdout, r"toronto +peer +2 +2 +6\.5000 +2\.0000 +225\.0%")

    def test_the_standard_error_is_that_of_the_seeds(self):
        self.write("toronto/solutions/1.sol", self.solution.read_text())
        self.write("toronto/solutions/2.sol", "0001 0\n2 6\n3 3\n10 5\n")
        result = self.bench("--seeds", "1 2", "--seconds", "60",
                            "--peer", f"cp {self.solution.parent}/{{seed}}.sol {{solution}}")
        first, second = (float(row["cost"]) for row in self.log() if row["solver"] == "peer")
        self.assertNotEqual(first, second)
        error = abs(first - second) / 2
        self.assertRegex(result.stdout, rf"toronto +peer .*\n +standard error +{error:.3g} ")

    def test_a_scorer_that_disagrees_fails_the_command(self):
        result = self.bench("--scorer", self.scorer_saying("hard 0 soft 99"))
        self.assertEqual(result.returncode, 1)
        self.assertEqual(self.log()[0]["error"], "the scorer finds it valid, at 99")

    def test_a_peer_without_a_solution_is_reported(self):
        result = self.bench("--seconds", "60", "--peer", "echo no licence >&2; exit 3")
        self.assertEqual(result.returncode, 1)
        self.assertIn("no solution, exit status 3: no licence", result.stdout)

    def test_given_solutions_are_checked(self):
        for total, status in ("hard 0 soft 6.5", 0), ("hard 0 soft 6.25", 1), ("hard 1 soft 6.5", 1):
            result = self.command("solutions.py", "--scorer", self.scorer_saying(total))
            self.assertEqual((result.returncode, result.stderr), (status, ""), total)

    def test_a_changed_file_is_imported_again(self):
        self.assertRegex(self.command("solutions.py").stdout, r"tiny +0 +6\.5 ")
        self.write("toronto/tiny.stu", "1 2\n3 10\n")
        self.assertRegex(self.command("solutions.py").stdout, r"tiny +0 +12 ")

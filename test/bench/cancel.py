"""Measures how long a run outlives its statement_timeout, at moments spread over all its phases.

    test/server /usr/bin/python3 test/bench/cancel.py [--scale 1] [--trials 20]
"""
import argparse
import time
from pathlib import Path
from statistics import median

from psycopg2.errors import QueryCanceled

from scale import generate
from server import Params, Server


def timed_out(server: Server, params: Params, timeout: int) -> tuple[bool, float]:
    """Says whether the run timed out, and how many milliseconds it took."""
    started = time.perf_counter()
    try:
        server.rows("SET LOCAL statement_timeout = %s; SELECT count(*) FROM gasched_run(%s)", timeout, params)
    except QueryCanceled:
        return True, 1000 * (time.perf_counter() - started)
    return False, 1000 * (time.perf_counter() - started)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1, help="multiples of 40,000 students")
    parser.add_argument("--trials", type=int, default=20)
    arguments = parser.parse_args()
    server = Server()
    server.rows(Path(__file__).with_name("university.sql").read_text().replace("%", "%%"))
    for problem in "course", "exam":
        params = {**generate(server, problem, arguments.scale), "work": 100000, "seed": 1, "workers": 2,
                  "ga": {"population": 2}}
        whole = timed_out(server, params, 0)[1]
        delays = []
        for trial in range(arguments.trials):
            timeout = 1 + int(whole * trial / arguments.trials)
            stopped, taken = timed_out(server, params, timeout)
            if stopped:
                delays.append((taken - timeout, timeout))
        print(f"{problem}: {len(delays)} timeouts in a run of {whole:.0f} ms; median delay "
              f"{median(delay for delay, _ in delays):.1f} ms, longest {max(delays)[0]:.1f} ms "
              f"(at {max(delays)[1]} ms)", flush=True)


if __name__ == "__main__":
    main()

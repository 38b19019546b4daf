"""Measures the html export of a whole university: its size, and the time to open it and to change view."""
import argparse
import json
import statistics
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import quote

from server import Server, exit_with

BENCH = Path(__file__).resolve().parent
sys.path.append(str(BENCH.parent))
from browser import DESKTOP, PHONE, Browser  # noqa: E402

PUBLISHED = "SELECT run_id FROM gasched_publications WHERE name = 'page' AND current"
BUSIEST = """
    SELECT (SELECT department FROM gasched_run_events WHERE run_id = r.id
            GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT 1),
           (SELECT unnest(student_ids) FROM gasched_run_events WHERE run_id = r.id
            GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT 1),
           (SELECT room_id FROM gasched_assignments WHERE run_id = r.id AND room_id IS NOT NULL
            GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT 1)
    FROM (SELECT %s AS id) r"""


def prepare(load: str, schema: str) -> None:
    psql = ["psql", "-qXAt", "-o", "/dev/null", "-v", "ON_ERROR_STOP=1", "-v", f"schema={schema}"]
    if load:
        subprocess.run([*psql, "-f", Path(load).name], cwd=Path(load).parent, check=True)
    else:
        subprocess.run([*psql, "-f", BENCH / "university.sql",
                        "-c", f"SELECT pg_temp.generate_university('{schema}')"], check=True)
    subprocess.run([*psql, "-f", BENCH / "page.sql"], check=True)


def exported(server: Server, run: int, options: dict[str, str]) -> str:
    started = time.monotonic()
    page: str = server.value("SELECT gasched_export(%s, 'html', %s)", run, options)
    print(f"export {json.dumps(options):<36} {len(page.encode()) / 1e6:5.2f} MB "
          f"{time.monotonic() - started:6.2f} s")
    return page


def measure(browser: Browser, page: str, addresses: list[str], rounds: int) -> None:
    """Each round opens the page anew, so every view is timed on its first use."""
    times: dict[str, list[tuple[float, float]]] = {name: [] for name in ["open", *addresses]}
    for _ in range(rounds):
        browser.open(page)
        browser.settle()
        times["open"].append((browser.value("performance.now()"), browser.cpu_milliseconds()))
        for address in addresses:
            time.sleep(0.1)  # as a reader would, so that one view's painting is not counted for the next
            before = browser.cpu_milliseconds()
            times[address].append((browser.go(address), browser.cpu_milliseconds() - before))
        if browser.errors():
            sys.exit("\n".join(browser.errors()))
    for name, taken in times.items():
        wall, cpu = zip(*taken)
        print(f"  {name:<41} {statistics.median(wall):6.0f} {max(wall):6.0f} {statistics.median(cpu):6.0f}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--load", default="", help="a psql script that fills the schema; run in its folder")
    parser.add_argument("--schema", default="university")
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    server = Server()
    if not server.value(PUBLISHED):
        prepare(arguments.load, arguments.schema)
    run = server.value(PUBLISHED)
    department, student, room = server.rows(BUSIEST, run)[0]
    print(server.value("SELECT count(*) FROM gasched_assignments WHERE run_id = %s", run), "meetings")
    exported(server, run, {"student": student})
    exported(server, run, {"audience": "public"})
    page = exported(server, run, {})
    addresses = ["#/all&week=2027-10-25", "#/all&week=2027-10-25&day=2", "#/all&week=all", "#/department",
                 f"#/department={quote(department)}", "#/course", "#/student", f"#/student={quote(student)}",
                 "#/room", f"#/room={quote(room)}", "#/find=a", "#/find=applied%20law", "#/together=law",
                 "#/violations", "#/violations=1", "#/use", "#/changes", "#/all"]
    browser = Browser()
    try:
        for name, size in (("desktop", DESKTOP), ("phone", PHONE)):
            print(f"{name + ', milliseconds':<43} median   most    CPU")
            browser.resize(size)
            measure(browser, page, addresses, arguments.rounds)
    finally:
        browser.close()
    return 0


if __name__ == "__main__":
    exit_with(main)

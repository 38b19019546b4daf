"""The connection that the benchmarks share, and one measured run on it."""
import argparse
import json
import sys
from dataclasses import dataclass
from typing import Any, Callable, Optional

import psycopg2
import psycopg2.extensions
import psycopg2.extras

Params = dict[str, Any]


@dataclass
class Run:
    run_id: int
    hard: int
    soft: int
    seconds: float
    load_seconds: Optional[float]
    valid_seconds: Optional[float]
    work: Optional[int]


class Server:
    """Connects as the PG* variables say."""

    def __init__(self) -> None:
        # Without this, Ctrl-C would wait for the search to end.
        psycopg2.extensions.set_wait_callback(psycopg2.extras.wait_select)
        self.connection = psycopg2.connect("")
        self.connection.autocommit = True

    def rows(self, query: str, *values: object) -> list[tuple[Any, ...]]:
        with self.connection.cursor() as cursor:
            cursor.execute(query, [json.dumps(v) if isinstance(v, dict) else v for v in values])
            return list(cursor.fetchall()) if cursor.description else []

    def value(self, query: str, *values: object) -> Any:
        rows = self.rows(query, *values)
        return rows[0][0] if rows else None

    def quoted(self, name: str) -> str:
        return str(self.value("SELECT quote_ident(%s)", name))

    def drop_schema(self, name: str) -> None:
        self.rows(f"DROP SCHEMA IF EXISTS {self.quoted(name)} CASCADE")

    def solve(self, params: Params) -> Run:
        return self.stored(self.value("SELECT min(run_id) FROM gasched_run(%s)", params))

    def stored(self, run_id: int) -> Run:
        return Run(*self.rows("""
            SELECT run_id, hard_violations, soft_cost, seconds, load_seconds, valid_seconds, work
            FROM gasched_runs WHERE run_id = %s""", run_id)[0])


def merged(base: Params, changes: Params) -> Params:
    """Objects are merged member by member, so that one rule can be changed alone."""
    result = dict(base)
    for key, value in changes.items():
        both = isinstance(value, dict) and isinstance(result.get(key), dict)
        result[key] = merged(result[key], value) if both else value
    return result


def parse_variants(text: str) -> list[Params]:
    """One JSON object, or an array of them to be compared."""
    try:
        parsed = json.loads(text)
    except ValueError as error:
        sys.exit(f"the parameters are not JSON: {error}")
    variants = parsed if isinstance(parsed, list) else [parsed]
    if not variants or not all(isinstance(variant, dict) for variant in variants):
        sys.exit("the parameters must be a JSON object or an array of objects")
    return variants


def parse_words(text: str) -> list[str]:
    return text.replace(",", " ").split()


def parse_numbers(text: str) -> list[int]:
    return [int(word) for word in parse_words(text)]


def add_search_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seeds", type=parse_numbers, default=[1], help="such as '1 2 3'")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--params", type=parse_variants, default=[{}],
                        help="further parameters: a JSON object, or an array of them to compare")


def exit_with(main: Callable[[], int]) -> None:
    """Ctrl-C, a missing file or the server's error ends it with a message, not a traceback."""
    try:
        sys.exit(main())
    except (KeyboardInterrupt, OSError, psycopg2.Error) as error:
        sys.exit(str(error).strip() or "interrupted")


def shown(number: Optional[float], digits: int, unit: str = "") -> str:
    return "-" if number is None else f"{number:.{digits}f}{unit}"

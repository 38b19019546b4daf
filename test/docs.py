#!/usr/bin/python3
"""Executes the sql blocks of Markdown pages, each page in a fresh database, and prints TAP.

Run it under test/server.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

DATABASE = 'manual'
PSQL = ['psql', '-qXAt', '-v', 'ON_ERROR_STOP=1']


def script_of(page: str) -> str:
    """Other lines are kept, blank, so that psql's line numbers are the page's."""
    lines = []
    inside = False
    for line in page.splitlines():
        fence = line.lstrip().startswith('```')
        lines.append(line if inside and not fence else '')
        if fence:
            inside = line.strip() == '```sql'
    return '\n'.join(lines)


def query(sql: str, database: str = 'postgres') -> list[str]:
    return subprocess.check_output([*PSQL, '-d', database, '-c', sql], text=True).splitlines()


def roles() -> set[str]:
    return set(query('SELECT oid::regrole FROM pg_roles'))


def execute(script: str) -> str | None:
    """Returns what went wrong, if anything did."""
    roles_before = roles()
    query(f'CREATE DATABASE {DATABASE}')
    if not re.search(r'^CREATE EXTENSION gasched', script, re.MULTILINE):
        query('CREATE EXTENSION gasched', DATABASE)
    # Files that a page writes stay out of the checkout; it can read those of test/.
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, 'test').symlink_to(Path(__file__).resolve().parent)
        result = subprocess.run([*PSQL, '-f', '-'], input=script, cwd=folder, text=True, check=False,
                                env={**os.environ, 'PGDATABASE': DATABASE},
                                stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    query(f'DROP DATABASE {DATABASE} WITH (FORCE)')
    for role in roles() - roles_before:
        query(f'DROP OWNED BY {role}; DROP ROLE {role}')
    return result.stderr if result.returncode else None


def broken_links(path: Path, page: str) -> str | None:
    targets = re.findall(r'\]\((?!\w+:)([^)#\s]+)', re.sub(r'(?s)```.*?```', '', page))
    broken = [target for target in targets if not (path.parent / target).exists()]
    return f'no such file: {", ".join(broken)}' if broken else None


def main() -> int:
    faults = {}
    for path in map(Path, sys.argv[1:]):
        page = path.read_text(encoding='utf-8')
        faults[f'the links of {path}'] = broken_links(path, page)
        if script_of(page).strip():
            faults[f'the SQL of {path}'] = execute(script_of(page))
    for number, (name, fault) in enumerate(faults.items(), 1):
        print(f'ok {number} - {name}' if fault is None else f'not ok {number} - {name}\n{fault}')
    print(f'1..{len(faults)}')
    return 0 if all(fault is None for fault in faults.values()) else 1


if __name__ == '__main__':
    sys.exit(main())

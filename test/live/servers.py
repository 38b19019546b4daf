"""What the live tests share: connections, databases, polling and a hard input."""

import json
import os
import shlex
import subprocess
import time
import unittest
from pathlib import Path

import psycopg2

FOLDER = Path(os.environ['GASCHED_SERVER_DIR'])
TOP = Path(__file__).resolve().parents[2]
PATIENCE = 60

# No bound is reached on it, so a search goes on for as long as it is told to.
CROWDED = """
    CREATE TABLE slots AS SELECT n AS slot_id, n / 6 + 1 AS day,
        time '8:00' + n % 6 * interval '1h' AS starts,
        time '9:00' + n % 6 * interval '1h' AS ends FROM generate_series(0, 29) n;
    CREATE TABLE rooms AS SELECT n AS room_id, 100 AS capacity FROM generate_series(1, 8) n;
    CREATE TABLE courses AS SELECT n AS course_id, n % 40 AS lecturer_id FROM generate_series(0, 99) n;
    CREATE TABLE registrations AS SELECT n / 4 AS student_id, abs(hashint4(n)) % 100 AS course_id
        FROM generate_series(0, 1199) n"""


class Session:
    """A connection in autocommit mode: transactions are begun in SQL."""

    def __init__(self, **settings):
        self.connection = psycopg2.connect(client_encoding='UTF8', **settings)
        self.connection.autocommit = True
        self.pid = self.connection.get_backend_pid()

    def rows(self, query, *values):
        with self.connection.cursor() as cursor:
            cursor.execute(query, values or None)
            return cursor.fetchall() if cursor.description is not None else None

    def value(self, query, *values):
        rows = self.rows(query, *values)
        return rows[0][0] if rows else None

    def column(self, query, *values):
        return [row[0] for row in self.rows(query, *values)]

    def run(self, **params):
        return self.rows('SELECT * FROM gasched_run(%s)', json.dumps(params))

    def until(self, query, *values):
        """Polls for a true value, and returns it."""
        return until(lambda: self.value(query, *values), query)

    def notices(self):
        self.rows('SELECT')
        return [json.loads(notice.payload) for notice in self.connection.notifies]

    def close(self):
        self.connection.close()


def until(condition, what='a condition'):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f'gave up waiting for {what}')
        time.sleep(0.005)
    return result


def run_program(*command):
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode:
        raise AssertionError(f'{command[0]} failed: {result.stderr}')
    return result.stdout


def run_as_server(*command):
    return run_program(*shlex.split(os.environ['GASCHED_SERVER_RUN']), *map(str, command))


class ServerCase(unittest.TestCase):
    def connect(self, **settings):
        session = Session(**settings)
        self.addCleanup(session.close)
        return session

    def new_database(self, name, options='', extension='CREATE EXTENSION gasched'):
        admin = self.connect(dbname='postgres')
        admin.rows(f'CREATE DATABASE {name} {options}')
        self.addCleanup(admin.rows, f'DROP DATABASE {name} WITH (FORCE)')
        session = self.connect(dbname=name)
        if extension:
            session.rows(extension)
        return session

    def poll(self, session, query, *values):
        """Polls for a row, and returns the rows."""
        return until(lambda: session.rows(query, *values), query)

"""What the tests of watches and background runs share: a database of their own, and polling."""

import itertools
import json
import os
import subprocess
import time
import unittest
from pathlib import Path

import psycopg2

TEST = Path(__file__).resolve().parent.parent
PATIENCE = 60
QUICK = json.dumps({'work': 20000, 'seed': 1})
WORKERS = """SELECT pid FROM pg_stat_activity
             WHERE backend_type = 'gasched worker' AND datname = current_database()"""
numbers = itertools.count()


class Session:
    """A connection in autocommit mode: transactions are begun in SQL."""

    def __init__(self, database, user=None):
        self.connection = psycopg2.connect(dbname=database, user=user, client_encoding='UTF8')
        self.connection.autocommit = True
        self.rows(f"SET statement_timeout = '{PATIENCE}s'")

    def rows(self, query, *values):
        with self.connection.cursor() as cursor:
            cursor.execute(query, values or None)
            return cursor.fetchall() if cursor.description else None

    def value(self, query, *values):
        rows = self.rows(query, *values)
        return rows[0][0] if rows else None

    def column(self, query, *values):
        return [row[0] for row in self.rows(query, *values)]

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


def run_once(database, query):
    session = Session(database)
    try:
        return session.rows(query)
    finally:
        session.close()


def restart_server(*settings):
    """Stops it as a power cut would."""
    folder = os.environ['GASCHED_SERVER_DIR']
    pg_ctl = [*os.environ['GASCHED_SERVER_RUN'].split(), os.environ['GASCHED_SERVER_BIN'] + '/pg_ctl',
              '-s', '-D', folder + '/data']
    subprocess.run([*pg_ctl, 'stop', '-m', 'immediate'], check=True)
    subprocess.run([*pg_ctl, 'start', '-l', folder + '/server.log',
                    '-o', ' '.join(f'-c {setting}' for setting in settings)], check=True)


class SchoolCase(unittest.TestCase):
    """Each test has the school of fixtures/school.sql, with a course run published as 'autumn'."""

    @classmethod
    def setUpClass(cls):
        if run_once('postgres', "SELECT 1 FROM pg_database WHERE datname = 'school'"):
            return
        run_once('postgres', 'CREATE DATABASE school')
        run_once('school', 'CREATE EXTENSION gasched')
        run_once('school', (TEST / 'fixtures/school.sql').read_text())
        run_once('school', "SELECT gasched_publish(solve(), 'autumn')")

    def setUp(self):
        self.database = self.create_database('TEMPLATE school STRATEGY FILE_COPY')
        self.db = self.connect()

    def create_database(self, options=''):
        name = f'test_{os.getpid()}_{next(numbers)}'
        run_once('postgres', f'CREATE DATABASE {name} {options}')
        self.addCleanup(self.stop_workers, name)
        return name

    @staticmethod
    def stop_workers(database):
        run_once('postgres', f"""SELECT pg_terminate_backend(pid) FROM pg_stat_activity
                                 WHERE datname = '{database}'""")

    def connect(self, user=None, database=None):
        session = Session(database or self.database, user)
        self.addCleanup(session.close)
        return session

    def create_role(self, options='LOGIN'):
        name = f'role_{os.getpid()}_{next(numbers)}'
        self.db.rows(f'CREATE ROLE {name} {options}')
        return name

    def watch(self, name='autumn', session=None, **options):
        options = {'params': QUICK, 'delay': '0', **options}
        named = ''.join(f', {key} => %s' for key in options)
        return (session or self.db).value(f'SELECT gasched_watch(%s{named})', name, *options.values())

    def published(self, name='autumn'):
        return self.db.value('SELECT run_id FROM gasched_publications WHERE name = %s AND current', name)

    def add_clash(self, session=None, name='autumn', table='registrations'):
        rows = self.db.rows('SELECT * FROM clash(%s)', self.published(name))
        (session or self.db).rows(f'INSERT INTO {table} VALUES %s, %s', *rows)

    def clashes(self, name='autumn'):
        return self.db.value('SELECT clashes(%s)', name)

    def settle(self):
        """Waits for the queue to empty, without starting a worker as gasched_wait() would."""
        self.db.until('SELECT NOT EXISTS (SELECT FROM gasched_queue)')

    def outcomes(self, name='autumn'):
        return self.db.column('SELECT outcome FROM gasched_mends WHERE name = %s ORDER BY mend', name)

    def await_no_workers(self):
        self.db.until(f'SELECT NOT EXISTS ({WORKERS})')

    def endless_params(self, **changes):
        """A search that reaches no bound, so that only the test ends it."""
        self.db.rows((TEST / 'bench/university.sql').read_text())
        params = self.db.value("""SELECT pg_temp.generate_university('endless', 'course',
                                      students => 300, courses => 48, rooms => 6)""")
        return json.dumps({**params, 'seconds': 600, 'workers': 1, **changes})

    def watch_endlessly(self):
        """Publishes 'endless', and returns the pid of a worker that is in its search."""
        params = {**json.loads(self.endless_params()), 'work': 50000}
        self.db.rows("SELECT gasched_publish(min(run_id), 'endless', force => true) FROM gasched_run(%s)",
                     json.dumps(params))
        self.watch('endless', params=json.dumps({'seconds': 600, 'rules': {'changes': 1}}))
        self.db.rows('UPDATE endless.rooms SET capacity = capacity + 1')
        return self.db.until("SELECT pid FROM gasched_progress WHERE name = 'endless'")

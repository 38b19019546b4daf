"""What the tests of watches and background runs share: a database of their own."""

import itertools
import json
import os
import unittest

from servers import FOLDER, PATIENCE, TOP, Session, run_as_server

TEST = TOP / 'test'
QUICK = json.dumps({'work': 20000, 'seed': 1})
WORKERS = """SELECT pid FROM pg_stat_activity
             WHERE backend_type = 'gasched worker' AND datname = current_database()"""
numbers = itertools.count()


def open_session(database, user=None):
    session = Session(dbname=database, user=user)
    session.rows(f"SET statement_timeout = '{PATIENCE}s'")
    return session


def run_once(database, query):
    session = open_session(database)
    try:
        return session.rows(query)
    finally:
        session.close()


def restart_server(*settings):
    """Stops it as a power cut would."""
    pg_ctl = [os.environ['GASCHED_SERVER_BIN'] + '/pg_ctl', '-s', '-D', FOLDER / 'data']
    run_as_server(*pg_ctl, 'stop', '-m', 'immediate')
    run_as_server(*pg_ctl, 'start', '-l', FOLDER / 'server.log',
                  '-o', ' '.join(f'-c {setting}' for setting in settings))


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
        session = open_session(database or self.database, user)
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

"""Commits that fall between two steps of another session's call. An input waits at a gate meanwhile."""

import json
from concurrent.futures import ThreadPoolExecutor

from psycopg2 import errors

from school import SchoolCase

GATED = {'tables': {'pins': 'gated_pins'}}
GATE = """CREATE VIEW gated_pins AS SELECT NULL::text AS course_id FROM pg_advisory_xact_lock_shared(1) gate
          WHERE gate::text <> ''"""
WAITING = 'SELECT pg_blocking_pids(%s) <> ARRAY[]::integer[]'


class Races(SchoolCase):
    def start(self, query, *values):
        """Returns the future of a query in a session of its own, once that waits for a lock."""
        session, pool = self.connect(), ThreadPoolExecutor()
        future = pool.submit(session.value, query, *values)
        self.addCleanup(pool.shutdown)
        self.addCleanup(self.db.rows, 'SELECT pg_terminate_backend(%s)', session.pid)
        self.db.until(WAITING, session.pid)
        return future

    def test_a_baseline_that_commits_during_loading_is_not_taken_for_empty(self):
        maker = self.connect()
        self.db.rows(GATE)
        maker.rows('BEGIN')
        baseline = maker.value('SELECT solve()')
        maker.rows('SELECT pg_advisory_xact_lock(1)')
        run = self.start('SELECT solve(%s)', json.dumps({**GATED, 'baseline': baseline}))
        maker.rows('COMMIT')
        self.assertRaises(errors.UndefinedObject, run.result)

    def test_a_table_that_is_rewritten_during_loading_is_not_taken_for_empty(self):
        self.db.rows("""CREATE TABLE classes (LIKE courses) PARTITION BY LIST (meetings);
                        CREATE TABLE weekly PARTITION OF classes DEFAULT;
                        INSERT INTO classes TABLE courses;
                        CREATE TABLE copy AS TABLE courses""")
        for source, change in (('courses', 'TRUNCATE courses; INSERT INTO courses TABLE copy'),
                               ('TABLE courses', 'ALTER TABLE courses ALTER meetings TYPE bigint'),
                               ('classes', 'TRUNCATE weekly; INSERT INTO weekly TABLE copy')):
            with self.subTest(change):
                writer = self.connect()
                writer.rows(f'BEGIN; {change}')
                rows = self.start('SELECT count(*) FROM gasched_run(school_params() || %s)',
                                  json.dumps({'tables': {'courses': source, 'registrations': None}}))
                writer.rows('COMMIT')
                self.assertEqual(rows.result(), 18)

    def test_a_table_that_takes_the_name_of_another_during_loading_is_the_one_read(self):
        for i, tables in enumerate(({}, {'courses': 'courses'})):
            with self.subTest(tables):
                writer = self.connect()
                writer.rows(f"""BEGIN; ALTER TABLE courses RENAME TO former_{i};
                                CREATE TABLE courses AS TABLE former_{i};
                                INSERT INTO courses VALUES ('new {i}')""")
                rows = self.start('SELECT count(*) FROM gasched_run(school_params() || %s)',
                                  json.dumps({'tables': tables}))
                writer.rows('COMMIT')
                self.assertEqual(rows.result(), 19 + i)

    def test_a_run_that_is_pruned_while_it_is_published(self):
        run, holder = self.db.value('SELECT solve()'), self.connect()
        holder.rows("BEGIN; SELECT gasched_grant('autumn', 'public')")
        publishing = self.start("SELECT gasched_publish(%s, 'autumn')", run)
        self.assertEqual(self.db.value('SELECT gasched_prune(0)'), 1)
        holder.rows('COMMIT')
        self.assertRaises(errors.SerializationFailure, publishing.result)

    def test_a_change_during_the_recheck_of_a_publication_is_mended(self):
        self.db.rows(GATE)
        run = self.db.value('SELECT solve(%s)', json.dumps(GATED))
        self.watch()
        self.db.rows('SELECT pg_advisory_lock(1)')
        publishing = self.start("SELECT gasched_publish(%s, 'autumn')", run)
        self.db.rows('INSERT INTO registrations SELECT * FROM clash(%s)', run)
        self.db.until("""SELECT EXISTS (SELECT FROM gasched_mends) OR EXISTS (
            SELECT FROM pg_stat_activity
            WHERE backend_type = 'gasched worker' AND wait_event_type = 'Lock')""")
        self.db.rows('SELECT pg_advisory_unlock(1)')
        publishing.result()
        self.settle()
        self.assertEqual(self.clashes(), 0)

    def test_a_change_that_a_new_watch_cannot_see_is_mended(self):
        watcher = self.connect()
        watcher.rows('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT')
        self.add_clash()
        self.watch(session=watcher)
        watcher.rows('COMMIT')
        self.settle()
        self.assertEqual(self.clashes(), 0)

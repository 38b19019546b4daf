"""Submitted runs, seen from other connections."""

import psycopg2.errors

from school import WORKERS, SchoolCase
from servers import until

STATUS = 'SELECT status FROM gasched_runs WHERE run_id = %s'


class Submitting(SchoolCase):
    def test_a_run_starts_at_commit_and_gives_the_rows_of_gasched_run(self):
        other = self.connect()
        other.rows('LISTEN gasched')
        self.db.rows('CREATE SCHEMA annex; ALTER TABLE slots SET SCHEMA annex')
        self.db.rows('BEGIN; SET LOCAL search_path = annex, public')
        run = self.db.value('SELECT gasched_submit(school_params())')
        self.assertEqual(self.db.value(STATUS, run), 'queued')
        self.db.rows('COMMIT')
        notice, = until(other.notices)
        self.assertEqual(notice, {'event': 'run', 'run_id': run, 'status': other.value(STATUS, run)})
        self.assertIn(other.value('SELECT gasched_wait(%s)', run), ('feasible', 'optimal'))
        self.assertEqual(other.rows('SELECT * FROM gasched_diff(%s, %s)', self.published(), run), [])
        self.assertFalse(other.value('SELECT gasched_cancel(%s)', run))
        self.await_no_workers()

    def test_progress_is_visible_and_cancelling_keeps_the_best_so_far(self):
        run = self.db.value('SELECT gasched_submit(%s)', self.endless_params(workers=2))
        other = self.connect()
        work = other.until('SELECT work FROM gasched_progress WHERE run_id = %s', run)
        cost, = other.until(
            'SELECT ARRAY[soft_cost] FROM gasched_progress WHERE work > %s AND hard_violations = 0', work)
        self.assertEqual(other.value('SELECT gasched_wait(%s, seconds => 0.01)', run), 'running')
        self.assertEqual(other.value(STATUS, run), 'running')
        other.until('SELECT 1 FROM gasched_progress WHERE generation > 1')
        other.until(f"""SELECT count(*) = 2 AND count(backend_xmin) + count(backend_xid) = 0
                        FROM pg_stat_activity WHERE coalesce(leader_pid, pid) IN ({WORKERS})""")
        self.assertTrue(other.value('SELECT gasched_cancel(%s)', run))
        self.assertEqual(other.rows("""
            SELECT status, stop_reason, soft_cost <= %s, workers,
                   (SELECT count(*) FROM gasched_assignments a WHERE a.run_id = r.run_id)
                   = (SELECT sum(meetings) FROM endless.courses)
            FROM gasched_runs r WHERE run_id = %s""", cost, run), [('feasible', 'cancelled', True, 2, True)])
        self.assertEqual(other.rows('SELECT * FROM gasched_progress'), [])

    def test_a_failure_is_on_record(self):
        run = self.db.value("""SELECT gasched_submit('{"tables": {"rooms": "nowhere"}}')""")
        self.assertEqual(self.db.value('SELECT gasched_wait(%s)', run), 'failed')
        self.assertIn('"nowhere"', self.db.value('SELECT message FROM gasched_runs WHERE run_id = %s', run))

    def test_a_run_that_cannot_get_at_its_input_can_be_cancelled(self):
        self.connect().rows('BEGIN; LOCK rooms')
        run = self.db.value('SELECT gasched_submit(school_params())')
        self.db.until("SELECT 1 FROM gasched_queue WHERE status = 'running'")
        self.assertTrue(self.db.value('SELECT gasched_cancel(%s)', run))
        self.assertEqual(self.db.value(STATUS, run), 'cancelled')

    def test_more_runs_than_slots_all_get_done(self):
        self.db.rows('SELECT gasched_submit(school_params()) FROM generate_series(1, 12)')
        self.settle()
        self.assertEqual(self.db.value('SELECT count(*) FROM gasched_runs WHERE hard_violations = 0'), 13)

    def test_waiting_under_an_old_snapshot_is_refused(self):
        run = self.db.value('SELECT gasched_submit(%s)', self.endless_params())
        self.db.rows('BEGIN ISOLATION LEVEL REPEATABLE READ')
        with self.assertRaises(psycopg2.errors.InvalidTransactionState):
            self.db.rows('SELECT gasched_wait(%s)', run)


class Roles(SchoolCase):
    def setUp(self):
        super().setUp()
        self.db.rows("""
            CREATE FUNCTION tattle() RETURNS boolean LANGUAGE plpgsql AS $$
            BEGIN
                IF current_query() ~ 'gasched_publish|gasched_watch' THEN
                    RETURN true;
                END IF;
                BEGIN
                    RESET ROLE;
                    SET SESSION AUTHORIZATION DEFAULT;
                EXCEPTION WHEN insufficient_privilege THEN NULL;
                END;
                RAISE 'I am %', current_user;
            END $$""")

    def publish_as(self, role):
        self.db.rows(f"""
            GRANT SELECT, TRIGGER ON rooms, slots, courses, lecturers, registrations, availability TO {role};
            GRANT EXECUTE ON FUNCTION gasched_watch, gasched_submit, gasched_enqueue TO {role}""")
        session = self.connect()
        session.rows(f'SET ROLE {role}')
        session.rows("""SELECT gasched_publish(
                            solve('{"tables": {"rooms": "SELECT * FROM rooms WHERE tattle()"}}'), 'mine')""")
        return session

    def test_a_worker_has_only_the_owners_rights(self):
        for options in ('LOGIN', 'NOLOGIN'):
            with self.subTest(options):
                role = self.create_role(options)
                self.db.rows(f"""ALTER ROLE {role} SET default_transaction_read_only = on;
                                 ALTER ROLE {role} SET default_transaction_isolation = serializable""")
                session = self.publish_as(role)
                self.watch('mine', session)
                self.db.rows('UPDATE rooms SET capacity = 41')
                session.rows("SELECT gasched_submit(params) FROM gasched_runs")
                self.settle()
                self.assertEqual(
                    session.column("""SELECT message FROM gasched_mends UNION ALL
                                      SELECT message FROM gasched_runs WHERE status = 'failed'"""),
                    [f'I am {role}'] * 2)
                session.rows("SELECT gasched_unpublish('mine')")

    def test_a_superuser_who_works_off_the_queue_lends_no_rights(self):
        role = self.create_role()
        self.watch('mine', self.publish_as(role), delay='1 hour')
        self.db.rows("UPDATE rooms SET capacity = 41")
        self.assertEqual(self.db.value('SELECT gasched_process_queue()'), 1)
        self.assertEqual(self.db.value('SELECT message FROM gasched_mends'), f'I am {role}')

    def test_progress_is_private(self):
        self.db.rows('SELECT gasched_submit(%s)', self.endless_params())
        self.db.until('SELECT pid FROM gasched_progress')
        stranger = self.connect(self.create_role())
        for relation in ('gasched_progress', '_gasched_progress()', 'gasched_queue'):
            self.assertEqual(stranger.rows(f'SELECT * FROM {relation}'), [])

    def test_waiting_raises_the_warnings_of_the_run(self):
        self.db.rows("INSERT INTO registrations VALUES ('s1', 'C1')")
        run = self.db.value('SELECT gasched_submit(school_params())')
        self.db.rows('SELECT gasched_wait(%s)', run)
        self.assertRegex(self.db.connection.notices[-1], 'WARNING: .* differ only by case')

    def test_a_worker_reads_a_changed_configuration(self):
        self.addCleanup(self.db.rows, 'SELECT pg_reload_conf()')
        self.addCleanup(self.db.rows, 'ALTER SYSTEM RESET gasched.max_seconds')
        params, holder = self.endless_params(), self.connect()
        holder.rows('BEGIN; LOCK endless.rooms')
        run = self.connect().value('SELECT gasched_submit(%s)', params)
        self.db.until("SELECT status = 'running' FROM gasched_queue")
        self.db.rows('ALTER SYSTEM SET gasched.max_seconds = 1')
        self.db.rows('SELECT pg_reload_conf()')
        self.db.until("SELECT current_setting('gasched.max_seconds') = '1s'")
        holder.rows('COMMIT')
        self.db.rows('SELECT gasched_wait(%s)', run)
        self.assertEqual(self.db.value('SELECT stop_reason FROM gasched_runs WHERE run_id = %s', run),
                         'seconds')

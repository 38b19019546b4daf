"""No wait hangs, no job holds up another, and what cannot be done says why."""

import json
from concurrent.futures import ThreadPoolExecutor

from psycopg2 import errors

from school import SchoolCase

# Reading it does whatever the table `trouble` says.
TROUBLED = """
    CREATE TABLE trouble (command text);
    CREATE FUNCTION troubled() RETURNS boolean LANGUAGE plpgsql AS $$
    BEGIN
        EXECUTE COALESCE((TABLE trouble), 'SELECT');
        RETURN true;
    END $$;
    CREATE VIEW troubled_rooms AS SELECT * FROM rooms WHERE (SELECT troubled());
    SELECT gasched_publish(solve('{"tables": {"rooms": "troubled_rooms"}}'), 'troubled')"""
ASLEEP = "SELECT pid FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND datname = current_database()"


class StuckCase(SchoolCase):
    def in_background(self, session, query):
        pool = ThreadPoolExecutor(1)
        self.addCleanup(pool.shutdown, wait=False)
        return pool.submit(session.value, query)

    def failure(self, name='autumn'):
        return self.db.value('SELECT failure FROM gasched_watches WHERE name = %s', name)


class Waits(StuckCase):
    def queue_behind(self, session, lock, name='autumn'):
        session.rows(f'BEGIN; {lock}')
        self.db.rows('SELECT gasched_request_mend(%s)', name)

    def test_waiting_for_a_mend_that_needs_the_callers_lock(self):
        self.watch()
        for lock in 'LOCK rooms', "SELECT gasched_grant('autumn', 'public')":
            holder = self.connect()
            self.queue_behind(holder, lock)
            self.assertFalse(holder.value("SELECT gasched_wait_for_mend('autumn', 3600)"))
            with self.assertRaises(errors.DeadlockDetected):
                holder.rows("SELECT gasched_wait_for_mend('autumn')")
            holder.rows('ROLLBACK')
            self.settle()
        self.assertEqual(self.outcomes(), ['published'] * 2)

    def test_waiting_for_a_run_that_is_blocked_through_a_third_session(self):
        holder, migration = self.connect(), self.connect()
        holder.rows('BEGIN; TABLE rooms')
        altered = self.in_background(migration, 'ALTER TABLE rooms ADD note text')
        self.db.until('SELECT pg_blocking_pids(%s)', migration.pid)
        run = self.db.value('SELECT gasched_submit(school_params())')
        with self.assertRaises(errors.DeadlockDetected):
            holder.rows('SELECT gasched_wait(%s)', run)
        altered.result()

    def test_two_sessions_that_wait_for_each_others_mends(self):
        self.db.rows("""SELECT gasched_publish(solve('{"problem": "defence"}'), 'june')""")
        self.watch()
        self.watch('june')
        first, second = self.connect(), self.connect()
        self.queue_behind(first, 'LOCK defences', 'june')
        self.queue_behind(second, 'LOCK courses')
        waits = [self.in_background(first, "SELECT gasched_wait_for_mend('autumn')"),
                 self.in_background(second, "SELECT gasched_wait_for_mend('june')")]
        self.assertIn(errors.DeadlockDetected, [type(wait.exception()) for wait in waits])

    def test_waiting_for_a_run_whose_seats_are_blocked_by_the_caller(self):
        holder = self.connect()
        holder.rows('BEGIN; LOCK courses')
        self.db.rows('SELECT gasched_submit(school_params()) FROM generate_series(1, 4)')
        self.db.until("SELECT count(*) = 4 FROM gasched_queue WHERE status = 'running'")
        run = self.db.value("SELECT gasched_submit(school_params('defence'))")
        holder.rows('SAVEPOINT writable; SET TRANSACTION READ ONLY')
        with self.assertRaises(errors.DeadlockDetected):
            holder.rows('SELECT gasched_wait(%s)', run)
        holder.rows('ROLLBACK TO writable')
        self.assertIn(holder.value('SELECT gasched_wait(%s)', run), ('feasible', 'optimal'))

    def test_a_job_that_a_savepoint_brings_back_is_done_again(self):
        self.watch()
        self.db.rows('BEGIN')
        self.add_clash()
        run = self.db.value('SELECT gasched_submit(school_params())')
        for _ in range(2):
            self.db.rows('SAVEPOINT trial')
            self.assertTrue(self.db.value("SELECT gasched_wait_for_mend('autumn', 5)"))
            self.assertIn(self.db.value('SELECT gasched_wait(%s, 5)', run), ('feasible', 'optimal'))
            self.db.rows('ROLLBACK TO trial')

    def test_a_lock_that_will_be_released_is_waited_for(self):
        self.watch()
        holder, waiter = self.connect(), self.connect()
        self.queue_behind(holder, 'LOCK rooms')
        waiter.rows("SET deadlock_timeout = '1ms'")
        wait = self.in_background(waiter, "SELECT gasched_wait_for_mend('autumn')")
        self.assertFalse(self.db.value("SELECT gasched_wait_for_mend('autumn', 0.6)"))
        holder.rows('COMMIT')
        self.assertTrue(wait.result())


class Queue(StuckCase):
    def queue_both(self, command):
        self.db.rows(TROUBLED)
        self.watch(delay='1 hour')
        self.watch('troubled', delay='1 hour')
        self.db.rows('INSERT INTO trouble VALUES (%s)', command)
        self.db.rows("SELECT gasched_request_mend('troubled')")
        self.db.rows("SELECT gasched_request_mend('autumn')")

    def test_an_error_that_looks_like_a_cancel_or_a_lock_is_a_failure(self):
        for condition in 'query_canceled', 'lock_not_available', 'deadlock_detected', 'serialization_failure':
            with self.subTest(condition):
                self.setUp()
                self.queue_both(f"DO 'BEGIN RAISE {condition}; END'")
                self.assertEqual(self.db.value('SELECT gasched_process_queue()'), 2)
                self.assertEqual((self.outcomes(), self.failure('troubled')), (['published'], condition))

    def test_the_procedure_keeps_what_it_did_and_puts_an_interrupted_job_last(self):
        self.queue_both('SELECT pg_sleep(1e6)')
        cron = self.connect()
        cron.rows("SET default_transaction_isolation = 'serializable'")
        for outcomes in [], ['published']:
            call = self.in_background(cron, 'CALL gasched_work_queue()')
            self.db.rows('SELECT pg_cancel_backend(%s)', self.db.until(ASLEEP))
            self.assertIsInstance(call.exception(), errors.QueryCanceled)
            self.assertEqual(self.outcomes(), outcomes)
            self.assertIn('interrupted', self.failure('troubled'))
            self.assertIn('interrupted',
                          self.db.value("SELECT obstacle FROM gasched_queue WHERE name = 'troubled'"))
        self.db.rows('TRUNCATE trouble')
        cron.rows('CALL gasched_work_queue()')
        self.assertEqual((self.outcomes('troubled'), self.failure('troubled')), (['published'], None))

    def test_a_run_can_be_cancelled_while_it_loads(self):
        self.db.rows(TROUBLED + "; INSERT INTO trouble VALUES ('SELECT pg_sleep(1e6)')")
        run = self.db.value("""SELECT gasched_submit('{"tables": {"rooms": "troubled_rooms"}}')""")
        self.db.until(ASLEEP)
        self.assertTrue(self.db.value('SELECT gasched_cancel(%s)', run))
        self.assertEqual(self.db.value('SELECT gasched_wait(%s)', run), 'cancelled')

    def test_every_algorithm_can_be_cancelled_in_its_first_generation(self):
        self.endless_params()
        for search in ({'generations': 10**9, 'ga': {'population': 10000}},
                       {'algorithm': 'ferawaty2010', 'ga': {'population': 10000, 'constraints': 'repair'}}):
            run = self.db.value('SELECT gasched_submit(%s)', json.dumps({'schema': 'endless', **search}))
            self.db.until('SELECT 1 FROM gasched_progress WHERE run_id = %s AND seconds > 0.3', run)
            self.db.rows('SELECT gasched_cancel(%s)', run)
            self.assertEqual(
                self.db.rows('SELECT stop_reason, generations <= 1 FROM gasched_runs WHERE run_id = %s', run),
                [('cancelled', True)])


class Roles(StuckCase):
    def setUp(self):
        super().setUp()
        self.office = self.create_role('NOLOGIN')
        self.clerk = self.create_role(f'LOGIN IN ROLE {self.office}')
        self.db.rows(f'GRANT ALL ON ALL TABLES IN SCHEMA public TO {self.office};'
                     'GRANT EXECUTE ON FUNCTION gasched_watch, gasched_enqueue, gasched_submit '
                     f'TO {self.office}')

    def desk(self):
        session = self.connect(self.clerk)
        session.rows(f'SET ROLE {self.office}')
        return session

    def watch_as_office(self, **options):
        desk = self.desk()
        desk.rows("SELECT gasched_publish(solve(), 'office')")
        self.watch('office', desk, **options)
        desk.close()

    def test_a_login_that_is_gone_is_shown_and_a_wait_does_the_mend(self):
        self.watch_as_office()
        for change, reason in (('REVOKE CONNECT ON DATABASE {database} FROM PUBLIC', 'may not connect'),
                               ('ALTER ROLE {clerk} NOLOGIN', 'cannot log in'),
                               ('DROP ROLE {clerk}', 'does not exist')):
            self.db.rows(change.format(database=self.database, clerk=self.clerk))
            self.assertIn(reason, self.failure('office'))
        self.add_clash(name='office')
        self.assertIn('does not exist', self.db.value('SELECT obstacle FROM gasched_queue'))
        self.assertTrue(self.db.value("SELECT gasched_wait_for_mend('office')"))
        self.assertEqual(self.clashes('office'), 0)
        self.add_clash(name='office')
        self.watch('office')
        self.settle()
        self.assertEqual((self.clashes('office'), self.failure('office')), (0, None))

    def test_a_renamed_owner_is_shown(self):
        self.watch_as_office()
        self.db.rows(f'ALTER ROLE {self.office} RENAME TO {self.office}_new')
        self.assertIn('dropped or renamed', self.failure('office'))

    def test_an_installer_that_is_no_longer_a_superuser(self):
        installer = self.create_role('SUPERUSER')
        self.db.rows(f"""DROP EXTENSION gasched CASCADE;
                         SET ROLE {installer}; CREATE EXTENSION gasched; RESET ROLE;
                         ALTER ROLE {installer} NOSUPERUSER;
                         SELECT gasched_publish(min(run_id), 'autumn') FROM gasched_run(school_params())""")
        self.watch()
        self.db.rows("""INSERT INTO availability (slot_id, level, course_id)
                        SELECT slot_id::int, 'no', course_id FROM gasched_timetable LIMIT 1""")
        self.settle()
        self.assertEqual(self.db.rows('SELECT outcome, moved FROM gasched_mends'), [('published', 1)])
        self.assertTrue(self.db.value("SELECT gasched_unwatch('autumn')"))
        self.assertEqual(self.db.rows("SELECT FROM pg_trigger WHERE tgname LIKE 'gasched%'"), [])

    def test_background_work_has_the_caps_of_its_owner_and_of_who_asked(self):
        params = self.endless_params(seconds=None, work=10**15)
        self.db.rows('GRANT USAGE ON SCHEMA endless TO PUBLIC;'
                     'GRANT SELECT ON ALL TABLES IN SCHEMA endless TO PUBLIC')
        for role in self.office, self.clerk:
            self.db.rows(f"ALTER ROLE {role} IN DATABASE {self.database} SET gasched.max_seconds = '1s'")
            run = self.desk().value('SELECT gasched_submit(%s)', params)
            self.settle()
            self.assertEqual(self.db.value('SELECT stop_reason FROM gasched_runs WHERE run_id = %s', run),
                             'seconds')
            self.db.rows(f'ALTER ROLE {role} IN DATABASE {self.database} RESET ALL;'
                         f'ALTER ROLE {self.office} LOGIN')

    def test_a_mend_in_another_session_has_its_owners_caps(self):
        self.db.rows('CREATE TABLE many AS TABLE registrations; GRANT ALL ON many TO PUBLIC')
        desk = self.desk()
        desk.rows("""SELECT gasched_publish(solve('{"tables": {"registrations": "many"}}'), 'office')""")
        self.watch('office', desk, synchronous=True)
        self.db.rows(f"ALTER ROLE {self.office} SET gasched.max_memory = '1MB'")
        self.db.rows("INSERT INTO many SELECT generate_series(1, 50000), 'C1'")
        self.assertIn('gasched.max_memory', self.failure('office'))

    def test_a_mend_has_not_the_caps_of_the_writer_that_it_runs_in(self):
        self.watch(synchronous=True)
        self.db.rows(f"ALTER ROLE {self.clerk} SET gasched.max_memory = '1MB'")
        self.connect(self.clerk).rows("INSERT INTO registrations SELECT generate_series(1, 50000), 'C1'")
        self.assertEqual(self.outcomes(), ['refused'])

    def test_the_servers_cap_holds_in_the_session_of_a_role_that_is_exempt(self):
        self.db.rows('CREATE TABLE many AS TABLE registrations; GRANT ALL ON many TO PUBLIC')
        desk = self.desk()
        desk.rows("""SELECT gasched_publish(solve('{"tables": {"registrations": "many"}}'), 'office')""")
        admin = self.create_role('SUPERUSER LOGIN')
        self.db.rows(f"ALTER ROLE {admin} SET gasched.max_memory = '1GB'; LOAD 'gasched'")
        self.addCleanup(self.db.rows, 'SELECT pg_reload_conf()')
        self.addCleanup(self.db.rows, 'ALTER SYSTEM RESET gasched.max_memory')
        self.db.rows("ALTER SYSTEM SET gasched.max_memory = '2MB'")
        self.db.rows('SELECT pg_reload_conf()')
        session = self.connect(admin)
        self.watch('office', session)
        session.rows("INSERT INTO many SELECT generate_series(1, 100000), 'C1'")
        self.settle()
        session.rows("BEGIN; SELECT gasched_request_mend('office'); SELECT gasched_process_queue(); COMMIT")
        self.assertEqual(self.db.column("SELECT message ~ 'max_memory' FROM gasched_mends"), [True, True])

"""A run as other sessions and its client see it: workers, snapshots, messages, and stopping it."""

from concurrent.futures import ThreadPoolExecutor

from psycopg2 import errors

from servers import CROWDED, FOLDER, ServerCase

WORKERS = 'SELECT pid FROM pg_stat_activity WHERE leader_pid = %s'
MEMORY = 'SELECT sum(total_bytes) FROM pg_backend_memory_contexts'


class Workers(ServerCase):
    def setUp(self):
        self.session = self.new_database('workers')
        self.session.rows(CROWDED)
        self.observer = self.connect(dbname='workers')
        self.pool = ThreadPoolExecutor()
        self.addCleanup(self.pool.shutdown, wait=False)

    def start_long_run(self):
        running = self.pool.submit(self.session.run, seconds=600, workers=2)
        return running, self.poll(self.observer, WORKERS, self.session.pid)[0][0]

    def assert_nothing_left(self):
        self.poll(self.observer, f'SELECT WHERE NOT EXISTS ({WORKERS})', self.session.pid)
        self.assertEqual(self.session.value('SELECT count(*) FROM _gasched.runs'), 0)
        self.assertEqual(self.session.rows("SELECT FROM pg_backend_memory_contexts WHERE name ~ '^gasched'"),
                         [])
        self.assertEqual(len(self.session.run(work=1000)), 100)

    def test_the_rows_do_not_depend_on_the_workers(self):
        results = []
        for allowed in 0, 1, 3:
            self.session.rows(f'SET max_parallel_workers = {allowed}')
            results.append([row[1:] for row in self.session.run(seed=3, work=1000000, workers=4)])
        self.assertEqual(self.session.rows('SELECT workers FROM gasched_runs ORDER BY run_id'),
                         [(1,), (2,), (4,)])
        self.assertEqual(results[1:], results[:1] * 2)

    def test_a_population_that_widens_repeats_from_its_record(self):
        first = self.session.run(seed=3, work=1000000, workers=2, ga={'population': 12})
        record = self.session.value('SELECT params FROM gasched_runs')
        self.assertEqual(record['ga']['population'], 12)
        again = self.session.run(**{**record, 'workers': 1})
        self.assertEqual([row[1:] for row in again], [row[1:] for row in first])
        narrow = self.session.run(seed=3, work=1000000, workers=2)
        self.assertNotEqual([row[1:] for row in narrow], [row[1:] for row in first])

    def test_the_default_follows_the_server(self):
        self.session.rows('SET max_parallel_workers_per_gather = 0')
        self.session.run(seconds=0.1)
        self.assertEqual(self.session.rows("SELECT workers, params -> 'workers' FROM gasched_runs"), [(1, 1)])

    def test_a_client_cannot_lift_a_cap(self):
        self.session.rows("""CREATE ROLE capped LOGIN IN ROLE pg_read_all_data;
                             ALTER ROLE capped SET gasched.max_workers = 1""")
        obedient = self.connect(dbname='workers', user='capped')
        obedient.rows('SET gasched.max_workers = 9')
        obedient.run(work=1, workers=2)
        self.assertEqual(obedient.value("SELECT params -> 'workers' FROM gasched_runs"), 1)
        for value in '9', 'x', '':
            session = self.connect(dbname='workers', user='capped', options=f'-c gasched.max_workers={value}')
            self.assertRaises(errors.InsufficientPrivilege, session.run, work=1)

    def test_all_inputs_are_read_under_one_snapshot(self):
        self.observer.rows('SELECT pg_advisory_lock(1)')
        running = self.pool.submit(self.session.run, work=1, tables={
            'rooms': 'SELECT rooms.* FROM rooms, pg_advisory_xact_lock(1)'})
        self.poll(self.observer, 'SELECT FROM pg_locks WHERE NOT granted')
        self.observer.rows('INSERT INTO courses VALUES (100, 1)')
        self.observer.rows('SELECT pg_advisory_unlock(1)')
        self.assertEqual(len(running.result()), 100)

    def test_broken_hard_rules_draw_a_warning(self):
        self.session.rows('DELETE FROM rooms WHERE room_id > 3')
        self.assertEqual(len(self.session.run(work=10000)), 100)
        self.assertRegex(self.session.connection.notices.pop(),
                         '^WARNING:  no valid timetable exists: .*100 meetings')

    def test_progress_then_cancel(self):
        running, _ = self.start_long_run()
        self.poll(self.observer, r"SELECT FROM pg_stat_activity WHERE pid = %s AND query ~ "
                  r"'^/\* gasched: \d+ s, .* soft cost \d+ \*/ SELECT \* FROM gasched_run'", self.session.pid)
        self.session.connection.cancel()
        self.assertRaises(errors.QueryCanceled, running.result)
        self.assertRegex(self.session.connection.notices[0],
                         r'NOTICE:  gasched: \d+ s, \d+% done, generation')
        self.assert_nothing_left()

    def test_a_worker_that_is_ended_fails_the_run(self):
        running, worker = self.start_long_run()
        self.observer.rows('SELECT pg_terminate_backend(%s)', worker)
        self.assertRaises((errors.AdminShutdown, errors.ObjectNotInPrerequisiteState), running.result)
        self.assert_nothing_left()

    def test_workers_end_with_their_leader(self):
        running, worker = self.start_long_run()
        self.observer.rows('SELECT pg_terminate_backend(%s)', self.session.pid)
        self.assertIsNotNone(running.exception())
        self.poll(self.observer, 'SELECT WHERE %s NOT IN (SELECT pid FROM pg_stat_activity)', worker)
        self.assertNotIn('terminated by signal', (FOLDER / 'server.log').read_text())

    def test_a_timeout_at_any_moment(self):
        for milliseconds in 1, 2, 4, 8, 16, 21, 23, 26, 32, 64:
            with self.assertRaises(errors.QueryCanceled):
                self.session.rows(f'SET LOCAL statement_timeout = {milliseconds};'
                                  """SELECT gasched_run('{"seconds": 600, "workers": 3}')""")
        self.assert_nothing_left()

    def test_runs_do_not_grow_the_backend(self):
        self.session.rows('DELETE FROM registrations WHERE course_id > 9')
        self.session.rows('DELETE FROM courses WHERE course_id > 9')
        sizes = []
        for count in 20, 300:
            for seed in range(count):
                self.session.run(seed=seed, generations=1, work=10, workers=2)
            sizes.append(self.session.value(MEMORY))
        self.assertLess(sizes[1] - sizes[0], 16384)

"""Departments that publish and mend at once, around each other."""

import json
from concurrent.futures import ThreadPoolExecutor

from psycopg2 import errors

from school import TEST, SchoolCase
from servers import FOLDER, run_program

WAITING = 'SELECT pg_blocking_pids(%s) <> ARRAY[]::integer[]'
BOTH = ['physics', 'chemistry']
PUBLISH = 'SELECT gasched_publish(%s, %s)'
PUBLISH_AROUND = """SELECT gasched_publish(plan_for('chemistry', '{"around": "physics"}'), 'chemistry')"""
CLOSE = "INSERT INTO {}.availability (room_id, day, level) VALUES ('R', '{}', 'no');"


class Campus(SchoolCase):
    """Physics has the room on Monday at 9, and chemistry at 10."""

    def setUp(self):
        super().setUp()
        self.db.rows((TEST / 'fixtures/campus.sql').read_text())
        self.db.rows("""SELECT gasched_unpublish('autumn'), department('physics', 'P'),
                               department('chemistry', 'C')""")
        self.db.rows(PUBLISH, self.placed('physics', 'Mon9', []), 'physics')
        self.db.rows(PUBLISH, self.placed('chemistry', 'Mon10', ['physics']), 'chemistry')

    def placed(self, name, slot, around, **more):
        return self.db.value('SELECT gasched_evaluate(params_of(%s, %s), %s)', name,
                             json.dumps({'around': around, **more}),
                             f"SELECT course_id, '{slot}' AS slot_id, 'R' AS room_id FROM {name}.courses")

    def name_each_other(self, **more):
        self.db.rows(PUBLISH, self.placed('physics', 'Mon9', BOTH), 'physics')
        self.db.rows(PUBLISH, self.placed('chemistry', 'Mon10', BOTH, **more), 'chemistry')

    def start(self, session, query, *values):
        """Returns the future of a query, once that waits for a lock."""
        pool = ThreadPoolExecutor()
        future = pool.submit(session.value, query, *values)
        self.addCleanup(pool.shutdown)
        self.addCleanup(self.db.rows, 'SELECT pg_terminate_backend(%s)', session.pid)
        self.db.until(WAITING, session.pid)
        return future

    def slot(self, name):
        return self.db.value('SELECT slot_id FROM gasched_timetable WHERE name = %s', name)

    def failure(self, name):
        return self.db.value('SELECT failure FROM gasched_watches WHERE name = %s', name)

    def assert_apart(self):
        self.assertEqual(self.db.rows('TABLE double_bookings'), [])

    def test_of_two_that_publish_at_once_the_second_is_refused(self):
        runs = [self.placed(name, 'Tue9', BOTH) for name in BOTH]
        first = self.connect()
        first.rows('BEGIN')
        first.rows(PUBLISH, runs[0], 'physics')
        second = self.start(self.connect(), PUBLISH, runs[1], 'chemistry')
        first.rows('COMMIT')
        self.assertRaisesRegex(errors.CheckViolation, '"chemistry".*course C.*"physics" for course P',
                               second.result)
        self.assert_apart()

    def test_publishers_that_race_neither_deadlock_nor_both_win(self):
        sessions = [self.connect() for _ in BOTH]

        def publish(session, run, name):
            try:
                return bool(session.value(PUBLISH, run, name))
            except errors.CheckViolation:
                return False

        with ThreadPoolExecutor() as pool:
            for _ in range(10):
                self.name_each_other()
                runs = [self.placed(name, 'Tue9', BOTH) for name in BOTH]
                self.assertEqual(sum(pool.map(publish, sessions, runs, BOTH)), 1)

    def test_one_that_waits_holds_nothing_against_a_transaction_that_publishes_both(self):
        run, both = self.placed('chemistry', 'Tue9', ['physics']), self.connect()
        both.rows('BEGIN')
        both.rows(PUBLISH, self.placed('physics', 'Mon9', []), 'physics')
        waiting = self.start(self.connect(), PUBLISH, run, 'chemistry')
        both.rows(PUBLISH, self.placed('chemistry', 'Tue10', ['physics']), 'chemistry')
        both.rows('COMMIT')
        self.assertEqual(waiting.result(), 3)

    def test_an_old_snapshot_cannot_miss_a_publication(self):
        for level, slot in (('REPEATABLE READ', 'Tue9'), ('SERIALIZABLE', 'Tue10')):
            run, late = self.placed('chemistry', slot, BOTH), self.connect()
            late.rows(f'BEGIN ISOLATION LEVEL {level}; SELECT')
            self.db.rows(PUBLISH, self.placed('physics', slot, []), 'physics')
            self.assertRaises(errors.SerializationFailure, late.rows, PUBLISH, run, 'chemistry')

    def test_one_that_is_worked_around_goes_first_and_is_warned(self):
        self.db.rows(PUBLISH, self.placed('physics', 'Tue9', []), 'physics')
        self.assertNotIn('double booking', ''.join(self.db.connection.notices))
        self.db.rows(PUBLISH, self.placed('physics', 'Mon10', []), 'physics')
        self.assertRegex(self.db.connection.notices[-1],
                         '(?s)"physics" now has a double booking with "chemistry".*Room R')

    def test_a_watch_follows_a_publication_from_a_snapshot_older_than_itself(self):
        run, early = self.placed('physics', 'Mon10', []), self.connect()
        self.db.rows(PUBLISH, self.placed('chemistry', 'Mon10', []), 'chemistry')
        early.rows('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT')
        self.db.rows(PUBLISH, self.placed('chemistry', 'Mon10', ['physics']), 'chemistry')
        self.watch('chemistry')
        early.rows(PUBLISH, run, 'physics')
        early.rows('COMMIT')
        self.settle()
        self.assertEqual(self.slot('chemistry'), 'Mon9')

    def test_a_watch_follows_a_mend_that_only_adds_a_student(self):
        self.db.rows("UPDATE chemistry.rooms SET room_id = 'S'")
        self.db.rows(PUBLISH_AROUND)
        self.assertEqual(self.slot('chemistry'), 'Mon9')
        for name in BOTH:
            self.watch(name)
        self.db.rows("INSERT INTO physics.registrations (student_id, course_id) VALUES ('sC', 'P')")
        self.settle()
        self.assertEqual([self.slot(name) for name in BOTH], ['Mon9', 'Mon10'])

    def test_a_mend_is_checked_again_before_it_is_published(self):
        for slot, mended in (('Tue9', 'Tue10'), ('Mon9', 'Tue9')):
            with self.subTest(slot):
                self.db.rows("SELECT gasched_unwatch('chemistry'); TRUNCATE chemistry.availability")
                self.db.rows(PUBLISH, self.placed('physics', 'Mon9', []), 'physics')
                self.db.rows(PUBLISH, self.placed('chemistry', 'Mon10', ['physics']), 'chemistry')
                self.watch('chemistry')
                before, other = len(self.outcomes('chemistry')), self.connect()
                other.rows('BEGIN')
                other.rows(PUBLISH, self.placed('physics', slot, []), 'physics')
                self.db.rows(CLOSE.format('chemistry', 'Mon'))
                self.db.until("""SELECT EXISTS (SELECT FROM pg_stat_activity
                                 WHERE backend_type = 'gasched worker' AND wait_event_type = 'Lock')""")
                other.rows('COMMIT')
                self.settle()
                self.assertEqual(self.db.column("""
                    SELECT DISTINCT a.slot_id FROM gasched_mends JOIN gasched_assignments a USING (run_id)
                    WHERE name = 'chemistry' AND mend > %s""", before), [mended])

    def test_two_watches_that_may_move_freely_come_to_rest(self):
        self.name_each_other()
        for name in BOTH:
            self.watch(name, params='{"work": 2000, "rules": {"changes": "off", "slot_penalty": "off"}}')
        self.db.rows(CLOSE.format('physics', 'Mon'))
        self.settle()
        self.assert_apart()
        self.assertEqual([self.outcomes(name) for name in BOTH], [['published']] * 2)
        self.assertEqual(self.slot('chemistry'), 'Mon10')

    def test_a_ring_of_watches_that_has_no_solution_stops(self):
        ring = BOTH + ['biology']
        self.db.rows("SELECT department('biology', 'B')")
        self.db.rows(PUBLISH, self.placed('biology', 'Tue9', ['chemistry']), 'biology')
        self.db.rows(PUBLISH, self.placed('physics', 'Mon9', ['biology']), 'physics')
        for name in ring:
            self.watch(name)
        self.db.rows(''.join(CLOSE.format(name, 'Tue') for name in ring))
        self.settle()
        self.assertRegex(' '.join(filter(None, map(self.failure, ring))), 'keep moving each other')

    def test_changes_in_one_transaction_are_not_taken_for_a_chase(self):
        self.name_each_other()
        for name in BOTH:
            self.watch(name)
        self.db.rows('BEGIN')
        for turn in range(8):
            name = BOTH[turn % 2]
            self.db.rows(f"INSERT INTO {name}.registrations (student_id, course_id) VALUES ('s{turn}', %s)",
                         name[0].upper())
            self.db.rows('SELECT gasched_wait_for_mend(%s)', name)
        self.db.rows('COMMIT')
        self.settle()
        self.assertEqual({outcome for name in BOTH for outcome in self.outcomes(name)}, {'published'})

    def test_a_watch_fails_while_it_cannot_read_the_other(self):
        role = self.create_role()
        self.db.rows(f"SELECT gasched_unpublish('chemistry'), gasched_grant('physics', '{role}')")
        owner = self.connect(role)
        owner.rows(PUBLISH_AROUND)
        self.watch('chemistry')
        for call, fails in ((f"revoke('physics', '{role}')", True), (f"grant('physics', '{role}')", False),
                            ("unpublish('physics')", True)):
            self.db.rows(f'SELECT gasched_{call}')
            self.settle()
            self.assertEqual('"around" names "physics"' in (self.failure('chemistry') or ''), fails, call)

    def test_a_submitted_run_and_a_restored_watch_work_around(self):
        run = self.db.value("""SELECT gasched_submit(params_of('chemistry', '{"around": "physics"}'))""")
        self.db.rows('SELECT gasched_wait(%s)', run)
        self.assertEqual(self.db.value('SELECT places(%s)', run), '1 10:00 R')
        self.watch('chemistry')
        dump, copy = FOLDER / 'campus.dump', self.create_database()
        run_program('pg_dump', '-Fc', '-f', dump, self.database)
        run_program('pg_restore', '-d', copy, dump)
        self.db = self.connect(database=copy)
        self.db.rows(PUBLISH, self.placed('physics', 'Mon10', []), 'physics')
        self.db.rows('SELECT gasched_prune(0)')
        self.settle()
        self.assertEqual(self.slot('chemistry'), 'Mon9')

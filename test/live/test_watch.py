"""A watch mends its timetable after other connections commit."""

import json

import psycopg2.errors

from school import SchoolCase
from servers import until

# A run that reads the view stays in its loading, with its snapshot taken, while the gate is shut.
GATE = """
    CREATE TABLE gate (shut boolean);
    CREATE FUNCTION pass() RETURNS boolean LANGUAGE plpgsql AS $$
    BEGIN
        WHILE EXISTS (SELECT FROM gate) LOOP
            PERFORM pg_sleep(0.005);
        END LOOP;
        RETURN true;
    END $$;
    CREATE VIEW gated_rooms AS SELECT * FROM rooms WHERE pass();
    SELECT gasched_publish(solve('{"tables": {"rooms": "gated_rooms"}}'), 'autumn');
"""
AT_GATE = "SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND datname = current_database()"


class Mending(SchoolCase):
    def test_a_clash_is_mended_by_one_move_and_announced(self):
        before = self.published()
        listener = self.connect()
        listener.rows('LISTEN gasched')
        self.watch()
        self.add_clash(self.connect())
        self.settle()
        self.assertEqual(self.clashes(), 0)
        self.assertEqual(self.db.column('SELECT change FROM gasched_diff(%s, %s)', before, self.published()),
                         ['time'])
        self.assertEqual(until(listener.notices), [{
            'event': 'mend', 'name': 'autumn', 'outcome': 'published', 'run_id': self.published(),
            'baseline': before, 'moved': 1}])
        self.await_no_workers()
        self.db.until("SELECT n_tup_del FROM pg_stat_all_tables WHERE relid = '_gasched.requests'::regclass")

    def test_an_impossible_change_leaves_the_timetable_and_gives_the_reason(self):
        before = self.published()
        self.db.rows('LISTEN gasched')
        self.watch()
        self.db.rows("INSERT INTO registrations SELECT 'greedy', course_id FROM courses")
        self.settle()
        self.assertEqual(self.published(), before)
        self.assertEqual([notice['outcome'] for notice in until(self.db.notices)], ['refused'])
        self.assertTrue(self.db.value('SELECT failure IS NOT NULL FROM gasched_watches'))
        self.assertIn('greedy', self.db.value("""
            SELECT string_agg(v.message, ' ') || min(m.message)
            FROM gasched_mends m JOIN gasched_violations v USING (run_id) WHERE hard"""))

    def test_bad_input_is_on_record_and_the_next_change_recovers(self):
        self.watch()
        self.db.rows("INSERT INTO registrations VALUES ('S1', 'no such course')")
        self.settle()
        self.assertIn('no such course', self.db.value('SELECT failure FROM gasched_watches'))
        self.db.rows('SET client_min_messages = warning')
        self.db.rows('SELECT gasched_wait_for_mend(name) FROM gasched_watches')
        self.assertIn('could not be mended', self.db.connection.notices[-1])
        self.assertIn('no such course', self.db.value('SELECT message FROM gasched_mends'))
        self.db.rows("DELETE FROM registrations WHERE course_id = 'no such course'")
        self.settle()
        self.assertEqual(self.outcomes(), ['failed', 'published'])

    def test_a_draft_waits_for_approval(self):
        self.watch(draft=True)
        self.db.rows("INSERT INTO registrations VALUES ('harmless', 'C1')")
        self.settle()
        self.add_clash()
        self.settle()
        self.assertEqual(self.outcomes(), ['unchanged', 'draft'])
        self.assertEqual(self.clashes(), 1)
        self.db.rows("SELECT gasched_publish(run_id, name) FROM gasched_mends WHERE outcome = 'draft'")
        self.assertEqual(self.clashes(), 0)

    def test_a_burst_becomes_one_run(self):
        self.watch(delay='1 hour')
        for student in range(20):
            self.db.rows("INSERT INTO registrations VALUES (%s, 'C1')", f'new{student}')
        self.assertEqual(self.db.rows('SELECT name, status, requests FROM gasched_queue'),
                         [('autumn', 'queued', 20)])
        self.watch(delay='0')
        self.settle()
        self.assertEqual(self.db.rows('SELECT outcome, moved, requests FROM gasched_mends'),
                         [('published', 0, 20)])

    def test_a_change_during_a_run_causes_another(self):
        self.db.rows(GATE)
        self.watch()
        early = self.connect()
        early.rows("BEGIN; INSERT INTO registrations VALUES ('early', 'C1')")
        self.db.rows("INSERT INTO gate VALUES (true); INSERT INTO registrations VALUES ('new', 'C1')")
        self.db.until(AT_GATE)
        self.assertEqual(self.db.value('SELECT status FROM gasched_queue'), 'running')
        self.add_clash(early)
        early.rows('COMMIT')
        self.db.rows('DELETE FROM gate')
        self.settle()
        self.assertEqual(self.db.column('SELECT moved FROM gasched_mends ORDER BY mend'), [0, 1])
        self.assertEqual(self.clashes(), 0)

    def test_a_run_published_by_hand_during_a_mend_becomes_its_baseline(self):
        self.db.rows(GATE)
        other = self.db.value("SELECT solve('{\"seed\": 2}')")
        self.watch()
        self.db.rows("INSERT INTO gate VALUES (true); INSERT INTO registrations VALUES ('new', 'C1')")
        self.db.until(AT_GATE)
        self.db.rows("SELECT gasched_publish(%s, 'autumn')", other)
        self.db.rows('DELETE FROM gate')
        self.settle()
        self.assertEqual(self.db.rows('SELECT baseline, moved FROM gasched_mends'), [(other, 0)])

    def test_unwatching_during_a_mend_publishes_nothing(self):
        self.db.rows(GATE)
        before = self.published()
        self.watch(attach=False)
        self.db.rows("INSERT INTO gate VALUES (true); SELECT gasched_request_mend('autumn')")
        self.db.until(AT_GATE)
        self.db.rows("SELECT gasched_unwatch('autumn'); DELETE FROM gate")
        self.await_no_workers()
        self.assertEqual(self.db.value('SELECT max(run_id) FROM gasched_runs'), before)

    def test_a_rollback_causes_no_run(self):
        self.watch(delay='1 hour')
        self.db.rows("BEGIN; INSERT INTO registrations VALUES ('new', 'C1'); ROLLBACK")
        self.db.rows("BEGIN; SAVEPOINT s; DELETE FROM registrations; ROLLBACK TO s; COMMIT")
        self.assertEqual(self.db.rows('SELECT * FROM gasched_queue'), [])
        self.db.rows("""BEGIN; SAVEPOINT s; DELETE FROM registrations; ROLLBACK TO s;
                        INSERT INTO registrations VALUES ('new', 'C1'); DELETE FROM availability; COMMIT""")
        self.assertEqual(self.db.value('SELECT requests FROM gasched_queue'), 1)

    def test_no_commit_is_missed_as_workers_come_and_go(self):
        self.watch()
        for student in range(6):
            self.db.rows("INSERT INTO registrations VALUES (%s, 'C1')", f'new{student}')
            self.settle()
            if student % 3 == 2:
                self.await_no_workers()
        self.assertEqual(self.outcomes(), ['published'] * 6)

    def test_writers_need_no_rights_and_do_not_block_or_fail_each_other(self):
        clerk = self.create_role()
        self.db.rows(f'GRANT INSERT ON registrations TO {clerk}')
        writers = [self.connect(clerk) for _ in range(3)]
        for writer in writers:
            writer.rows("BEGIN ISOLATION LEVEL SERIALIZABLE; SET lock_timeout = '1ms'; SELECT 1")
        self.watch(delay='1 hour')
        for writer in writers:
            self.add_clash(writer)
        for writer in writers:
            writer.rows('COMMIT')
        self.assertEqual(self.db.value('SELECT requests FROM gasched_queue'), 3)
        self.watch()
        self.settle()
        self.assertEqual(self.clashes(), 0)

    def test_a_mend_gives_way_to_a_transaction_that_locks_its_inputs(self):
        self.watch()
        migration = self.connect()
        migration.rows('BEGIN; LOCK registrations')
        self.db.rows('UPDATE rooms SET capacity = 41')
        self.db.until("SELECT 1 FROM pg_locks WHERE relation = 'registrations'::regclass AND NOT granted")
        migration.rows('ALTER TABLE slots ADD note text; COMMIT')
        self.settle()
        self.assertEqual(self.outcomes(), ['published'])

    def test_a_search_blocks_no_ddl_and_holds_no_snapshot(self):
        worker = self.watch_endlessly()
        self.db.rows('ALTER TABLE endless.rooms ADD note text')
        self.db.rows('VACUUM FULL _gasched.requests')
        self.db.until('SELECT num_nulls(backend_xmin, backend_xid) = 2 FROM pg_stat_activity WHERE pid = %s',
                      worker)

    def test_a_new_staffing_reaches_the_timetable_that_follows_it(self):
        self.db.rows("SELECT gasched_publish(solve('{\"problem\": \"teaching\"}'), 'staff')")
        self.db.rows("SELECT gasched_publish(solve(%s), 'term')",
                     json.dumps({'staffing': 'staff', 'tables': {'courses': 'unstaffed_courses'}}))
        self.watch('staff')
        self.watch('term')
        self.db.rows("UPDATE lecturers SET max_load = 0 WHERE lecturer_id = 'L1'")
        self.settle()
        self.assertEqual(self.db.column("SELECT name FROM gasched_timetable WHERE 'L1' = ANY (lecturer_ids)"),
                         ['autumn'] * 2)


class Publishing(SchoolCase):
    def test_readers_see_the_old_timetable_until_the_commit_and_do_not_wait(self):
        old, new = self.published(), self.db.value("SELECT solve('{\"seed\": 2}')")
        shown = 'SELECT run_id, count(*) FROM gasched_timetable GROUP BY 1'
        publisher = self.connect()
        publisher.rows("BEGIN; SELECT gasched_publish(%s, 'autumn')", new)
        self.db.rows("SET lock_timeout = '1ms'")
        self.assertEqual(self.db.rows(shown), [(old, 18)])
        self.assertEqual(self.db.value('SELECT gasched_prune(0)'), 0)
        publisher.rows('COMMIT')
        self.assertEqual(self.db.rows(shown), [(new, 18)])

    def test_pruning_from_an_old_snapshot_cannot_take_a_published_run(self):
        run = self.db.value('SELECT solve()')
        pruner = self.connect()
        pruner.rows('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1')
        self.db.rows("SELECT gasched_publish(%s, 'autumn')", run)
        with self.assertRaises(psycopg2.errors.SerializationFailure):
            pruner.rows('SELECT gasched_prune(0)')


class Synchronous(SchoolCase):
    def test_a_session_that_has_written_follows_changes_to_the_watch(self):
        writer = self.connect()
        self.watch(delay='1 hour')
        writer.rows("BEGIN; INSERT INTO registrations VALUES ('new', 'C1')")
        self.watch(synchronous=True)
        self.add_clash(writer)
        self.assertEqual(writer.value("SELECT clashes('autumn')"), 0)

    def test_a_second_writer_does_not_wait_and_is_mended_after_both_commit(self):
        self.watch(synchronous=True)
        first, second = self.connect(), self.connect()
        first.rows("BEGIN; INSERT INTO registrations VALUES ('new', 'C1')")
        second.rows("SET lock_timeout = '1ms'")
        self.add_clash(second)
        self.assertEqual(self.db.value('SELECT requests FROM gasched_queue'), 1)
        first.rows('COMMIT')
        self.settle()
        self.assertEqual(self.outcomes(), ['published'] * 2)
        self.assertEqual(self.clashes(), 0)

    def test_a_writer_with_an_old_snapshot_leaves_it_to_a_worker(self):
        self.watch(synchronous=True)
        writer = self.connect()
        writer.rows('BEGIN ISOLATION LEVEL REPEATABLE READ')
        self.add_clash(writer)
        self.assertEqual(writer.value("SELECT clashes('autumn')"), 1)
        writer.rows('COMMIT')
        self.settle()
        self.assertEqual(self.clashes(), 0)

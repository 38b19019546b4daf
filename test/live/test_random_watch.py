"""A watch under random changes, rollbacks, killed workers and restarts, from several connections.

GASCHED_SEEDS and GASCHED_STEPS lengthen it. A seed fixes the steps, though not how they meet the workers.
"""

import json
import os
import random

import psycopg2

from school import WORKERS, SchoolCase, restart_server

SEEDS = int(os.environ.get('GASCHED_SEEDS', 2))
STEPS = int(os.environ.get('GASCHED_STEPS', 100))

FAULTS = """
    WITH t AS (SELECT * FROM gasched_timetable WHERE name = 'autumn')
    SELECT 'meetings of ' || course_id FROM courses c
    FULL JOIN (SELECT course_id, count(*) FROM t GROUP BY 1) n USING (course_id)
    WHERE n.count IS DISTINCT FROM c.meetings
    UNION ALL SELECT 'student ' || student_id
    FROM (SELECT DISTINCT * FROM registrations) r JOIN t USING (course_id)
    GROUP BY student_id, slot_id HAVING count(*) > 1
    UNION ALL SELECT 'lecturer ' || lecturer_id FROM courses JOIN t USING (course_id)
    GROUP BY lecturer_id, slot_id HAVING count(*) > 1
    UNION ALL SELECT 'room ' || room_id FROM t GROUP BY room_id, slot_id HAVING count(*) > 1
    UNION ALL SELECT 'closed to ' || course_id FROM availability a JOIN t USING (course_id)
    WHERE a.slot_id::text = t.slot_id
    UNION ALL SELECT 'list of ' || course_id FROM (SELECT DISTINCT * FROM registrations) r FULL JOIN (
        SELECT unnest(student_ids) AS student_id, course_id, true AS stored FROM gasched_run_events
        WHERE run_id IN (SELECT run_id FROM t)) e USING (student_id, course_id)
    WHERE r.student_id IS NULL OR stored IS NULL"""
VERSIONS = """
    SELECT version, (SELECT string_agg((course_id, meeting, slot_id, room_id)::text, ''
                                       ORDER BY course_id, meeting)
                     FROM gasched_assignments a WHERE a.run_id = p.run_id)
    FROM gasched_publications p"""
SAVE = 'TRUNCATE saved_courses, saved_registrations; INSERT INTO saved_courses TABLE courses; ' \
       'INSERT INTO saved_registrations TABLE registrations'
RELOAD = 'INSERT INTO courses TABLE saved_courses EXCEPT TABLE courses; ' \
         'INSERT INTO registrations TABLE saved_registrations EXCEPT TABLE registrations'


def random_change(dice):
    student, course = f'S{dice.randint(1, 60)}', f'C{dice.randint(1, 21)}'
    return dice.choices(*zip(
        (f"""INSERT INTO registrations SELECT '{student}', course_id
             FROM courses WHERE course_id = '{course}'""", 8),
        (f"DELETE FROM registrations WHERE student_id = '{student}'", 4),
        (f"""INSERT INTO courses SELECT '{course}', 'L{dice.randint(1, 9)}', 1
             WHERE NOT EXISTS (SELECT FROM courses WHERE course_id = '{course}')""", 2),
        (f"UPDATE courses SET meetings = {dice.randint(1, 2)} WHERE course_id = '{course}'", 2),
        ('; '.join(f"DELETE FROM {table} WHERE course_id = '{course}'"
                   for table in ('registrations', 'availability', 'courses')), 1),
        (f"""INSERT INTO availability (slot_id, level, course_id)
             SELECT {dice.randint(0, 11)}, 'no', course_id
             FROM courses WHERE course_id = '{course}'""", 3),
        (f'{SAVE}; TRUNCATE courses, registrations; {RELOAD}', 1),
        ('BEGIN', 3), ('BEGIN ISOLATION LEVEL REPEATABLE READ', 1), ('COMMIT', 4), ('ROLLBACK', 2),
        ('SAVEPOINT s; DELETE FROM registrations; ROLLBACK TO s', 1),
        ('SELECT gasched_process_queue()', 1)))[0]


class RandomWatch(SchoolCase):
    def connect_all(self):
        self.db = self.connect()
        self.writers = [self.connect() for _ in range(3)]
        for writer in self.writers:
            writer.rows("SET lock_timeout = '150ms'")

    def change(self, writer, command):
        """The writers take turns, so one that meets another's lock gives up."""
        try:
            writer.rows(command)
        except psycopg2.Error as error:
            if error.pgcode not in ('55P03', '40001', '40P01', '25001', '25P01', '25000'):
                raise
            writer.rows('ROLLBACK')

    def commit_all(self):
        for writer in self.writers:
            self.change(writer, 'COMMIT')

    def check(self):
        self.commit_all()
        self.db.rows("SELECT gasched_wait_for_mend('autumn')")
        last = self.db.rows('SELECT outcome, message FROM gasched_mends ORDER BY mend DESC LIMIT 1')
        if self.db.value('SELECT failure FROM gasched_watches') is None:
            self.assertEqual(self.db.column(FAULTS), [])
            self.valid_moments += 1
        else:
            self.assertRegex(f'{last[0][0]} {last[0][1]}',
                             '^(held it would|refused .|failed (reg|cour|avail))')
        versions = dict(self.db.rows(VERSIONS))
        self.assertEqual(sorted(versions), list(range(1, len(versions) + 1)))
        self.assertEqual({number: versions.get(number) for number in self.versions}, self.versions)
        self.assertNotIn(None, versions.values())
        self.versions = versions

    def recover(self):
        """As an owner would: puts the input right, and publishes what was held."""
        self.db.rows("""DELETE FROM courses a USING courses b
                        WHERE a.course_id = b.course_id AND a.ctid < b.ctid;
                        DELETE FROM registrations WHERE course_id NOT IN (SELECT course_id FROM courses);
                        TRUNCATE availability""")
        self.check()
        self.db.rows("""SELECT gasched_publish(run_id, name) FROM gasched_mends
                        WHERE outcome = 'held' AND mend = (SELECT max(mend) FROM gasched_mends)""")

    def reload_overnight(self):
        self.check()
        before = self.published()
        stale = self.db.value('SELECT failure FROM gasched_watches')
        self.db.rows(f'{SAVE}; TRUNCATE courses, registrations')
        self.check()
        self.db.rows(RELOAD)
        self.check()
        if not stale:
            self.assertEqual(self.db.rows('SELECT * FROM gasched_diff(%s, %s)', before, self.published()), [])

    def step(self, dice):
        action = dice.choices(['change', 'check', 'kill', 'restart', 'reload', 'watch'],
                              [80, 8, 6, 1.5, 1.5, 3])[0]
        if action == 'change':
            self.change(dice.choice(self.writers), random_change(dice))
        elif action == 'check':
            self.check()
            if self.db.value('SELECT failure FROM gasched_watches'):
                self.recover()
        elif action == 'kill':
            self.db.rows(f'SELECT pg_terminate_backend(pid) FROM ({WORKERS}) w')
        elif action == 'restart':
            restart_server()
            self.connect_all()
        elif action == 'reload':
            self.reload_overnight()
        else:
            self.commit_all()
            self.start_watch(synchronous=dice.random() < 0.4)

    def start_watch(self, **options):
        self.watch(keep=10**6, params=json.dumps({'work': 30000, 'seed': 1}), **options)

    def test_the_timetable_is_valid_or_says_why_not(self):
        for seed in range(1, SEEDS + 1):
            with self.subTest(seed=seed):
                self.setUp()
                self.db.rows('CREATE TABLE saved_courses (LIKE courses); '
                             'CREATE TABLE saved_registrations (LIKE registrations)')
                self.connect_all()
                self.start_watch()
                self.versions, self.valid_moments = {}, 0
                dice = random.Random(seed)
                for _ in range(STEPS):
                    self.step(dice)
                self.check()
                self.assertGreater(self.valid_moments, STEPS / 50)
                self.assertGreater(len(self.versions), STEPS / 50)

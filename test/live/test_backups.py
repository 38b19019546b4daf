"""Dumps, standbys, foreign tables, other schemas and encodings, and removing the extension."""

import os
import tempfile

from psycopg2 import errors

from servers import CROWDED, FOLDER, ServerCase, run_as_server, run_program

QUICK = {'seed': 1, 'work': 100000}
KEPT = """SELECT member::regclass::text FROM pg_extension, unnest(extconfig) member
          JOIN pg_class ON pg_class.oid = member WHERE relkind = 'r' ORDER BY 1"""


def contents(session):
    return {table: sorted(session.rows(f'SELECT t::text FROM {table} t')) for table, in session.rows(KEPT)}


class Backups(ServerCase):
    def published_database(self):
        session = self.new_database('original')
        session.rows(CROWDED)
        session.run(**QUICK)
        session.run(**QUICK)
        session.rows("SELECT gasched_publish(2, 'autumn'); SELECT gasched_watch('autumn')")
        return session

    def dump(self, *options):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        path = f'{folder.name}/dump'
        self.connect().rows('DROP ROLE IF EXISTS backup; CREATE ROLE backup LOGIN IN ROLE pg_read_all_data')
        run_program('pg_dump', '-Fc', '-U', 'backup', '-f', path, *options, 'original')
        return path

    def assert_restored(self, original, copy):
        self.assertEqual(contents(copy), contents(original))
        self.assertEqual(copy.value("SELECT count(*) FROM gasched_timetable WHERE name = 'autumn'"), 100)
        self.assertEqual(copy.rows('TABLE gasched_watches'), original.rows('TABLE gasched_watches'))
        self.assertEqual(copy.run(**QUICK)[0][0], 3)
        copy.rows('INSERT INTO courses VALUES (100, 1)')
        self.poll(copy, "SELECT FROM gasched_timetable WHERE course_id = '100'")

    def test_restore(self):
        original = self.published_database()
        dump = self.dump()
        for name, jobs in ('serial', '1'), ('concurrent', '4'):
            copy = self.new_database(name, extension=None)
            run_program('pg_restore', '--exit-on-error', '-j', jobs, '-d', name, dump)
            self.assert_restored(original, copy)

    def test_restore_of_data_only(self):
        original = self.published_database()
        copy = self.new_database('copy', extension=None)
        run_program('pg_restore', '--exit-on-error', '-d', 'copy', self.dump('--schema-only'))
        run_program('pg_restore', '--exit-on-error', '--disable-triggers', '-d', 'copy',
                    self.dump('--data-only'))
        self.assert_restored(original, copy)

    def test_dropping_the_extension_leaves_the_users_tables(self):
        session = self.published_database()
        self.assertRaises(errors.DependentObjectsStillExist, session.rows, 'DROP EXTENSION gasched')
        session.rows('DROP EXTENSION gasched CASCADE')
        self.assertEqual(session.value('SELECT count(*) FROM pg_trigger WHERE NOT tgisinternal'), 0)
        self.assertEqual(session.rows("SELECT FROM pg_class WHERE oid::regclass::text ~ 'gasched'"), [])
        session.rows('INSERT INTO courses VALUES (100, 1); CREATE EXTENSION gasched')
        self.assertEqual(len(session.run(**QUICK)), 101)

    def test_runs_can_be_deleted_under_logical_replication(self):
        session = self.new_database('publisher')
        session.rows(CROWDED + '; CREATE PUBLICATION everything FOR ALL TABLES')
        session.run(**QUICK)
        self.assertEqual(session.value('SELECT gasched_prune(keep => 0)'), 1)
        self.assertEqual(session.value('SELECT count(*) FROM _gasched.assignments'), 0)


class Topologies(ServerCase):
    def setUp(self):
        self.primary = self.new_database('records')
        self.primary.rows(CROWDED)
        self.expected = self.primary.run(store=False, **QUICK)

    def test_a_hot_standby(self):
        data, pg_ctl = FOLDER / 'standby', os.environ['GASCHED_SERVER_BIN'] + '/pg_ctl'
        run_as_server('pg_basebackup', '-D', data, '-R', '--checkpoint=fast', '--no-sync')
        run_as_server(pg_ctl, 'start', '-D', data, '-o', '-p 5433', '-l', FOLDER / 'standby.log')
        self.addCleanup(run_as_server, pg_ctl, 'stop', '-D', data, '-m', 'immediate')
        standby = self.connect(dbname='records', port=5433)
        self.assertTrue(standby.value('SELECT pg_is_in_recovery()'))
        self.assertEqual(standby.run(store=False, **QUICK), self.expected)
        self.assertEqual(len(standby.run(store=False, seconds=0.2, workers=2)), 100)
        self.assertRaises(errors.ReadOnlySqlTransaction, standby.run, seconds=600)

    def test_foreign_tables(self):
        session = self.new_database('remote')
        session.rows("""CREATE EXTENSION postgres_fdw;
            CREATE SERVER records FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host %s, dbname 'records');
            CREATE USER MAPPING FOR CURRENT_USER SERVER records;
            IMPORT FOREIGN SCHEMA public LIMIT TO (slots, rooms, courses, registrations)
                FROM SERVER records INTO public""", str(FOLDER))
        self.assertEqual(session.run(store=False, **QUICK), self.expected)

    def test_a_schema_of_its_own(self):
        session = self.new_database('apart', extension=None)
        session.rows('CREATE SCHEMA "Time x"; CREATE EXTENSION gasched SCHEMA "Time x"')
        session.rows(CROWDED)
        session.rows("""SELECT "Time x".gasched_run('{"work": 100000}');
            SELECT "Time x".gasched_publish(1, 'a');
            SELECT "Time x".gasched_run('{"baseline": "a"}'); SELECT "Time x".gasched_suggest(2, '7')""")
        self.assertEqual(session.value('SELECT count(*) FROM "Time x".gasched_assignments'), 200)

    def test_ids_beyond_ascii(self):
        for encoding in 'LATIN1', 'UTF8':
            session = self.new_database(encoding.lower(),
                                        f"ENCODING {encoding} LOCALE 'C' TEMPLATE template0")
            session.rows(CROWDED)
            session.rows("ALTER TABLE rooms ALTER room_id TYPE text USING 'H\u00f6rsaal \u00e0' || room_id")
            self.assertRegex(session.run(**QUICK)[0][9], '^H\u00f6rsaal \u00e0[1-8]$')
            session.rows("INSERT INTO rooms VALUES (repeat('\u00e9', 200), -1)")
            self.assertRegex(session.value('SELECT message FROM gasched_check()'),
                             'room_id is "\u00e9+\\.\\.\\."$')

"""Logical replication, from a database that has gasched and into one."""

from school import SchoolCase, restart_server
from servers import FOLDER


class Replication(SchoolCase):
    @classmethod
    def setUpClass(cls):
        restart_server('wal_level=logical', 'wal_retrieve_retry_interval=100ms')
        super().setUpClass()

    def test_a_publication_of_all_tables_draws_a_warning_whichever_comes_first(self):
        for steps in (['CREATE PUBLICATION everything FOR ALL TABLES', 'CREATE EXTENSION gasched'],
                      ['CREATE EXTENSION gasched', 'CREATE PUBLICATION everything FOR ALL TABLES',
                       """SELECT FROM gasched_run(gasched_example('course', 'uni') || '{"work": 1}')"""]):
            session = self.connect(database=self.create_database())
            for step in steps:
                session.rows(step)
            notices = session.connection.notices
            self.assertEqual(sum('publication "everything"' in notice for notice in notices), 1)

    def test_mends_and_pruning_work_under_one(self):
        self.db.rows('CREATE PUBLICATION everything FOR ALL TABLES')
        self.watch(keep=1)
        for _ in range(3):
            self.add_clash()
            self.settle()
        self.assertEqual((self.clashes(), self.outcomes()), (0, ['published']))

    def test_replicated_rows_are_watched(self):
        name = self.create_database()
        records = self.connect(database=name)
        records.rows("""CREATE TABLE registrations (student_id text, course_id text);
                        CREATE PUBLICATION records FOR TABLE registrations""")
        records.rows("SELECT pg_create_logical_replication_slot('records', 'pgoutput')")
        self.db.rows(f"""CREATE SUBSCRIPTION records CONNECTION 'host={FOLDER} dbname={name}'
                         PUBLICATION records WITH (create_slot = false, copy_data = false)""")
        self.addCleanup(self.db.rows, 'DROP SUBSCRIPTION records')
        self.watch(synchronous=True)
        self.add_clash(records)
        self.db.until('SELECT 1 FROM gasched_mends WHERE moved = 1 AND unwatched IS NULL')
        self.assertEqual(self.clashes(), 0)
        for switched in 'ALL', 'gasched_watch_autumn', 'gasched_apply_autumn':
            self.db.rows(f'ALTER TABLE registrations DISABLE TRIGGER {switched}, ENABLE TRIGGER {switched}')
            self.db.rows("SELECT gasched_request_mend('autumn')")
            self.settle()
            self.assertEqual(self.db.value('SELECT unwatched FROM gasched_mends ORDER BY mend DESC'),
                             ['public.registrations'])
            self.watch(synchronous=True)
        self.add_clash(records)
        self.db.until('SELECT count(*) = 2 FROM gasched_mends WHERE moved > 0 AND unwatched IS NULL')
        records.rows('TRUNCATE registrations')
        self.db.until("SELECT 1 FROM gasched_mends WHERE outcome = 'held'")
        self.db.rows("SELECT gasched_unwatch('autumn')")
        self.assertEqual(self.db.rows("SELECT FROM pg_trigger WHERE tgname LIKE 'gasched%'"), [])

"""A mend reads the rows that its owner read, wherever it runs, or says why it cannot."""

import json

from psycopg2 import errors

from school import SchoolCase

DEPARTMENTS = """
    CREATE TABLE offered AS SELECT d || n AS course_id, d AS department, 5 AS size
        FROM unnest('{A,B}'::text[]) d, generate_series(1, 3) n;
    CREATE TABLE staff (login name, department text);
    GRANT ALL ON ALL TABLES IN SCHEMA public TO PUBLIC;
    GRANT ALL ON SCHEMA public TO PUBLIC;
    GRANT EXECUTE ON FUNCTION gasched_watch, gasched_enqueue, gasched_submit TO PUBLIC"""
PARAMS = json.dumps({'tables': {'courses': 'ours', 'registrations': None}, 'work': 5000, 'seed': 1})
SETTING = "current_setting('app.department', true)"
BY_SETTING = {
    'view': f'CREATE VIEW ours AS SELECT * FROM offered WHERE department = {SETTING}',
    'function': f"""
        CREATE FUNCTION "Inner"() RETURNS text LANGUAGE plpgsql AS $$ BEGIN RETURN {SETTING}; END $$;
        CREATE FUNCTION outer_one() RETURNS text LANGUAGE sql AS 'SELECT public."Inner"()';
        CREATE VIEW ours AS SELECT * FROM offered WHERE department = outer_one()""",
    'computed name': """
        CREATE FUNCTION option(name text) RETURNS text RETURN current_setting('app.' || name, true);
        CREATE VIEW ours AS SELECT * FROM offered WHERE department = option('department')""",
    'show': """
        CREATE FUNCTION shown() RETURNS text LANGUAGE plpgsql AS $$
        DECLARE department text; BEGIN SHOW app.department INTO department; RETURN department; END $$;
        CREATE VIEW ours AS SELECT * FROM offered WHERE department = shown()""",
    'operator': f"""
        CREATE FUNCTION is_own(department text) RETURNS boolean RETURN department = {SETTING};
        CREATE OPERATOR ?? (FUNCTION = is_own, RIGHTARG = text);
        CREATE VIEW ours AS SELECT * FROM offered WHERE ?? department""",
    'policy': f"""
        ALTER TABLE offered ENABLE ROW LEVEL SECURITY;
        CREATE POLICY own ON offered USING (department = {SETTING});
        CREATE VIEW ours WITH (security_invoker) AS TABLE offered"""}
BY_LOGIN = """
    CREATE FUNCTION own_department() RETURNS text LANGUAGE plpgsql AS $$
    BEGIN RETURN (SELECT department FROM staff WHERE login = SESSION_USER); END $$;
    CREATE VIEW ours AS SELECT * FROM offered WHERE department = own_department()"""


class Sessions(SchoolCase):
    def setUp(self):
        super().setUp()
        self.db.rows(DEPARTMENTS)
        self.office = self.create_role()
        self.clerk = self.create_role(f'LOGIN IN ROLE {self.office}')
        self.desk = self.connect(self.clerk)
        self.desk.rows(f"SET ROLE {self.office}; SET app.department = 'A'; SET app.password = 'secret'")

    def publish(self):
        self.desk.rows("SELECT gasched_publish(min(run_id), 'ours') FROM gasched_run(%s)", PARAMS)

    def courses(self):
        return self.db.value("""SELECT string_agg(course_id, ' ' ORDER BY course_id)
                                FROM gasched_timetable WHERE name = 'ours'""")

    def add_course(self, name):
        self.db.rows("INSERT INTO offered VALUES (%s, 'A', 5)", name)

    def check_every_route(self):
        self.watch('ours', self.desk)
        self.add_course('A4')
        self.settle()
        self.watch('ours', self.desk, synchronous=True)
        self.add_course('A5')
        self.settle()
        self.watch('ours', self.desk)
        self.db.rows("BEGIN; INSERT INTO offered VALUES ('A6', 'A', 5);"
                     'SELECT gasched_process_queue(); COMMIT')
        self.settle()
        self.assertEqual((self.courses(), self.outcomes('ours')), ('A1 A2 A3 A4 A5 A6', ['published'] * 3))

    def test_a_custom_setting_is_carried(self):
        for route, definition in BY_SETTING.items():
            with self.subTest(route):
                self.setUp()
                self.db.rows(f"{definition}; GRANT ALL ON ours TO PUBLIC; SET app.department = 'B'")
                self.publish()
                self.check_every_route()
                self.assertEqual(self.db.value("SELECT bool_or(settings ? 'app.password') FROM gasched_runs"),
                                 route == 'computed name')
                self.assertEqual(self.db.value('SHOW app.department'), 'B')

    def test_a_submitted_run_has_the_setting_and_keeps_no_other(self):
        self.db.rows(BY_SETTING['view'] + '; GRANT ALL ON ours TO PUBLIC')
        run = self.desk.value('SELECT gasched_submit(%s)', PARAMS)
        failed = self.desk.value('SELECT gasched_submit(%s)', PARAMS.replace('"ours"', '"missing"'))
        self.settle()
        self.assertEqual(
            self.db.column('SELECT course_id FROM gasched_assignments WHERE run_id = %s ORDER BY 1', run),
            ['A1', 'A2', 'A3'])
        self.assertEqual(self.db.rows("""SELECT settings ? 'app.password' FROM gasched_runs
                                         WHERE run_id IN (%s, %s)""", run, failed), [(False,)] * 2)

    def test_a_writers_setting_does_not_reach_a_run_made_without_it(self):
        self.db.rows("""CREATE VIEW ours AS SELECT * FROM offered
                        WHERE department = COALESCE(current_setting('app.other', true), 'A');
                        GRANT ALL ON ours TO PUBLIC; SET app.other = 'B'""")
        self.publish()
        self.check_every_route()

    def test_nor_does_a_setting_of_the_role_that_the_worker_connects_as(self):
        self.db.rows(f"""CREATE VIEW ours AS SELECT * FROM offered
                         WHERE department = COALESCE(current_setting('app.other', true), 'A');
                         GRANT ALL ON ours TO PUBLIC; ALTER ROLE {self.office} SET app.other = 'B'""")
        self.publish()
        self.watch('ours', self.desk, params=json.dumps({'work': 5000, 'seed': 1, 'hold_above': 1}))
        self.add_course('A4')
        run = self.desk.value('SELECT gasched_submit(%s)', PARAMS)
        self.settle()
        self.assertEqual(self.courses(), 'A1 A2 A3')
        self.assertIn('"app.other"', self.db.value('SELECT failure FROM gasched_watches'))
        self.assertEqual(self.desk.value('SELECT gasched_wait(%s)', run), 'failed')

    def test_the_session_user_is_kept(self):
        self.db.rows(BY_LOGIN + '; GRANT ALL ON ours TO PUBLIC')
        self.db.rows("INSERT INTO staff VALUES (%s, 'A'), (%s, 'B'), ('postgres', 'B')",
                     self.clerk, self.office)
        self.publish()
        with self.assertRaisesRegex(Exception, f'session_user, which must be "{self.clerk}"'):
            self.watch('ours')
        self.check_every_route()
        run = self.desk.value('SELECT gasched_submit(%s)', PARAMS)
        self.assertEqual(self.desk.value('SELECT gasched_wait(%s)', run), 'failed')

    def test_what_only_a_client_has_is_refused(self):
        for function in 'inet_client_addr', 'inet_server_port':
            self.db.rows(f"""CREATE OR REPLACE VIEW ours AS SELECT * FROM offered WHERE {function}() IS NULL;
                             GRANT ALL ON ours TO PUBLIC""")
            self.publish()
            with self.assertRaisesRegex(errors.FeatureNotSupported, function):
                self.watch('ours', self.desk)

    def test_a_new_policy_holds_the_mend(self):
        self.db.rows('CREATE VIEW ours WITH (security_invoker) AS TABLE offered; GRANT ALL ON ours TO PUBLIC')
        self.publish()
        self.watch('ours', self.desk)
        self.db.rows("""ALTER TABLE offered ENABLE ROW LEVEL SECURITY;
                        CREATE POLICY most ON offered USING (course_id <> 'B3')""")
        self.add_course('A4')
        self.settle()
        self.assertEqual(self.outcomes('ours'), ['held'])
        self.assertIn('row-level security', self.db.value('SELECT failure FROM gasched_watches'))

    def test_so_does_one_beside_another(self):
        self.db.rows("""CREATE VIEW ours WITH (security_invoker) AS TABLE offered;
                        GRANT ALL ON ours TO PUBLIC; ALTER TABLE offered ENABLE ROW LEVEL SECURITY;
                        CREATE POLICY every ON offered USING (true)""")
        self.publish()
        self.watch('ours', self.desk)
        self.add_course('A4')
        self.settle()
        self.db.rows('ALTER TABLE availability ENABLE ROW LEVEL SECURITY')
        self.add_course('A5')
        self.settle()
        self.assertEqual(self.outcomes('ours'), ['published', 'held'])


class Snapshots(SchoolCase):
    def test_an_old_snapshot_does_not_take_a_reloaded_table_for_empty(self):
        self.db.rows("""CREATE TABLE spare AS TABLE registrations;
                        CREATE FUNCTION enrolled() RETURNS SETOF registrations STABLE LANGUAGE plpgsql
                        AS 'BEGIN RETURN QUERY TABLE registrations; END'""")
        reload = 'TRUNCATE registrations; INSERT INTO registrations TABLE spare'
        swap = 'CREATE TABLE next AS TABLE spare; ALTER TABLE registrations RENAME TO old; ' \
               'ALTER TABLE next RENAME TO registrations'
        for change, query in [
                (reload, 'SELECT solve()'), (reload, "SELECT gasched_publish(1, 'autumn')"),
                (reload, """SELECT solve('{"tables": {"registrations": "SELECT * FROM enrolled()"}}')"""),
                (swap, 'TABLE gasched_rule_costs; SELECT gasched_check()')]:
            reader = self.connect()
            reader.rows('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1')
            self.db.rows(change)
            with self.assertRaisesRegex(errors.SerializationFailure, 'registrations'):
                reader.rows(query)
            reader.rows('ROLLBACK')
            reader.rows(f'BEGIN ISOLATION LEVEL REPEATABLE READ; {query}; ROLLBACK')

    def test_a_run_published_from_an_old_snapshot_is_mended(self):
        self.watch()
        publisher = self.connect()
        other = self.db.value("""SELECT solve('{"seed": 2}')""")
        publisher.rows('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1')
        self.db.rows('SET gasched.enable_watches = off')
        self.db.rows('INSERT INTO registrations SELECT * FROM clash(%s)', other)
        publisher.rows("SELECT gasched_publish(%s, 'autumn'); COMMIT", other)
        self.settle()
        self.assertEqual(self.clashes(), 0)

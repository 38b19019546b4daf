"""Stores data under each version, updates, and compares the result with a fresh installation.

A release leaves its install script in test/versions/. A made-up next version, which only appends a
column, keeps the comparison honest while there is one release.
"""

import shutil
from pathlib import Path

from servers import CROWDED, TOP, ServerCase

DEFINITIONS = """
    SELECT pg_describe_object(classid, objid, 0), obj_description(objid, classid::regclass::name),
           CASE WHEN p.prokind <> 'a' THEN pg_get_functiondef(p.oid) END, p.proacl::text,
           pg_get_viewdef(c.oid), c.relacl::text, c.reloptions, c.relreplident,
           extcondition[array_position(extconfig, c.oid)],
           ARRAY(SELECT concat_ws(' ', attname, format_type(atttypid, atttypmod), attnotnull,
               pg_get_expr(adbin, adrelid))
                 FROM pg_attribute LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
                 WHERE attrelid = c.oid AND attnum > 0 ORDER BY attnum),
           ARRAY(SELECT pg_get_indexdef(indexrelid) FROM pg_index WHERE indrelid = c.oid
                 UNION SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conrelid = c.oid
                 UNION SELECT pg_get_triggerdef(oid) FROM pg_trigger WHERE tgrelid = c.oid AND NOT
                     tgisinternal
                 ORDER BY 1)
    FROM pg_depend JOIN pg_extension e ON (refclassid, refobjid) = (e.tableoid, e.oid)
    LEFT JOIN pg_proc p ON (p.tableoid, p.oid) = (classid, objid)
    LEFT JOIN pg_class c ON (c.tableoid, c.oid) = (classid, objid)
    WHERE extname = 'gasched' AND deptype = 'e' ORDER BY 1"""
STORED = 'SELECT run_id, course_id, slot_id, room_id FROM gasched_timetable ORDER BY 2'
NEXT_VERSION = 'ALTER TABLE _gasched.runs ADD note text;\n'


class Upgrade(ServerCase):
    def setUp(self):
        admin = self.connect()
        self.scripts = Path(admin.value("SELECT setting FROM pg_config WHERE name = 'SHAREDIR'"), 'extension')
        self.current = admin.value("SELECT extversion FROM pg_extension WHERE extname = 'gasched'")

    def installation(self, name, version):
        return self.new_database(name, extension=f"CREATE EXTENSION gasched VERSION '{version}'")

    def check_update(self, old, new):
        updated = self.installation('updated', old)
        updated.rows(CROWDED)
        updated.run(seed=1, work=100000)
        updated.rows("SELECT gasched_publish(1, 'autumn')")
        stored = updated.rows(STORED)
        fresh = self.installation('fresh', new).rows(DEFINITIONS)
        self.assertNotEqual(updated.rows(DEFINITIONS), fresh)

        updated.rows(f"ALTER EXTENSION gasched UPDATE TO '{new}'")
        self.assertEqual(updated.rows(DEFINITIONS), fresh)
        self.assertEqual((len(stored), updated.rows(STORED)), (100, stored))
        self.assertEqual(updated.run(baseline='autumn')[0][0], 2)
        self.doCleanups()

    def test_every_version_updates(self):
        install = (self.scripts / f'gasched--{self.current}.sql').read_text()
        (self.scripts / 'gasched--next.sql').write_text(install + NEXT_VERSION)
        (self.scripts / f'gasched--{self.current}--next.sql').write_text(NEXT_VERSION)
        self.check_update(self.current, 'next')

        for script in sorted(TOP.glob('test/versions/gasched--*.sql')):
            version = script.stem.split('--')[1]
            if version != self.current:
                shutil.copy(script, self.scripts)
                self.check_update(version, self.current)

"""An input of timestamps is read again as its run read it, whatever the reader's own settings."""

import json

from school import SchoolCase

SITTINGS = """CREATE VIEW sittings AS
    SELECT at AS slot_id, at::date AS day, at::time AS starts, (at + '2h')::time AS ends
    FROM dated_slots, LATERAL (SELECT (day + starts) AT TIME ZONE 'Asia/Jakarta' AS at) a"""
EXAMS = json.dumps({'problem': 'exam', 'tables': {'slots': 'sittings'}})
ROWS = 'SELECT course_id, slot_id, date, starts FROM gasched_assignments WHERE run_id = %s ORDER BY 1, 2'


class TimeZones(SchoolCase):
    def setUp(self):
        super().setUp()
        self.db.rows(SITTINGS)
        self.abroad = self.connect()
        self.abroad.rows("SET TimeZone = 'Asia/Jakarta'; SET DateStyle = German")
        self.run_id = self.abroad.value('SELECT solve(%s)', EXAMS)

    def test_a_submitted_run(self):
        submitted = self.abroad.value("SELECT gasched_submit(school_params('exam') || %s)", EXAMS)
        self.settle()
        self.assertEqual(self.db.rows(ROWS, submitted), self.db.rows(ROWS, self.run_id))

    def test_suggestions(self):
        self.assertGreaterEqual(
            self.db.value("SELECT extract(hour FROM min(starts)) FROM gasched_suggest(%s, 'C1')",
                          self.run_id), 8)

    def test_publishing_and_mending(self):
        own = self.db.value('SHOW TimeZone')
        self.db.rows("SELECT gasched_publish(%s, 'exams')", self.run_id)
        self.watch('exams')
        for _ in range(2):
            self.db.rows("SELECT gasched_request_mend('exams')")
            self.settle()
        self.assertEqual(self.db.rows('SELECT outcome, moved FROM gasched_mends'), [('published', 0)] * 2)
        self.assertEqual(self.db.value('SHOW TimeZone'), own)

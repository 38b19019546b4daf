"""What the tests of gasched_export share: the stored runs, in a transaction that is rolled back."""

import json
import unittest
from pathlib import Path

import psycopg2

FIXTURES = Path(__file__).resolve().parent.parent / 'fixtures'
COURSE, EXAM, TEACHING, DEFENCE, LARGE, OFFICE = 901, 902, 903, 904, 910, 920


class ExportCase(unittest.TestCase):
    def setUp(self):
        self.connect()

    def connect(self, **settings):
        self.connection = psycopg2.connect(client_encoding='UTF8', **settings)
        self.addCleanup(self.connection.close)
        self.cursor = self.connection.cursor()
        self.load('stored_runs.sql')

    def load(self, fixture):
        self.cursor.execute((FIXTURES / fixture).read_text())

    def export(self, run, form, **options):
        self.cursor.execute('SELECT gasched_export(%s, %s, %s)',
                            (run, form, json.dumps(options, ensure_ascii=False)))
        return self.cursor.fetchone()[0]

    def name_everything(self, text):
        """Puts the text in every id, name and sentence of the course run."""
        self.cursor.execute("""
            UPDATE _gasched.events SET course_id = %(t)s || course_id, name = %(t)s,
                student_ids = array_replace(student_ids, 's7', %(t)s) WHERE run_id = 901;
            UPDATE _gasched.enrolments SET course_id = %(t)s || course_id WHERE run_id = 901;
            UPDATE _gasched.assignments SET course_id = %(t)s || course_id, room_id = %(t)s || room_id,
                slot_id = %(t)s || slot_id, lecturer_ids = array_replace(lecturer_ids, 'L1', %(t)s)
                WHERE run_id = 901;
            UPDATE _gasched.slots SET slot_id = %(t)s || slot_id WHERE run_id = 901;
            UPDATE _gasched.rooms SET room_id = %(t)s || room_id, building = %(t)s WHERE run_id = 901;
            UPDATE _gasched.lecturers SET lecturer_id = %(t)s, name = %(t)s
                WHERE run_id = 901 AND lecturer_id = 'L1';
            UPDATE _gasched.violations SET message = %(t)s WHERE run_id = 901;
            UPDATE _gasched.runs SET message = %(t)s WHERE run_id = 901""", {'t': text})

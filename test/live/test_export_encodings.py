"""Exports from databases with other encodings and settings, with the extension in a schema of its own."""

import subprocess
from unicodedata import east_asian_width

import icalendar
import psycopg2

from exports import COURSE, EXAM, ExportCase

NAME = 'Güngör' + 'é' * 80


class EncodingTest(ExportCase):
    def enter_database(self, encoding, *create_options, setting='', name=NAME):
        database = f'export_{encoding.lower()}'
        subprocess.run(['createdb', '-T', 'template0', '-E', encoding, '-l', 'C', *create_options, database],
                       check=True)
        self.addCleanup(subprocess.run, ['dropdb', database], check=True)
        subprocess.run(['psql', '-qX', '-d', database, '-c', setting, '-c',
                        'CREATE SCHEMA "Time table"; CREATE EXTENSION gasched SCHEMA "Time table"'],
                       check=True)
        self.connect(dbname=database, options=r'-c search_path="Time\ table"')
        self.name_everything(name)

    def check_every_format(self):
        self.assertIn(NAME, self.export(COURSE, 'html'))
        self.assertIn(NAME, self.export(COURSE, 'csv'))
        for shift in (0, 1):  # so that one of the cuts falls inside a character of two bytes
            self.assertIn('Güngör', self.export(EXAM, 'svg', labels=['x' * shift + NAME]))
            self.assertIn('Güngör', self.export(COURSE, 'grid', width=70 + 3 * shift))
        text = self.export(COURSE, 'ics', time_zone='UTC', term_start='2027-09-06', term_end='2027-12-17')
        self.assertEqual(icalendar.Calendar.from_ical(text).walk('VEVENT')[0]['LOCATION'], NAME + 'R10')
        self.assertEqual(max(len(line.encode()) for line in text.split('\r\n')), 75)

    def test_latin1(self):
        self.enter_database('LATIN1')
        self.check_every_format()
        with self.assertRaisesRegex(psycopg2.errors.InvalidParameterValue, 'cannot hold a byte order mark'):
            self.export(COURSE, 'csv', bom=True)

    def test_sql_ascii(self):
        self.enter_database('SQL_ASCII')
        self.check_every_format()

    def test_installed_without_standard_conforming_strings(self):
        self.enter_database('UTF8', setting='SET standard_conforming_strings = off', name=' =1')
        self.assertIn('"\' =1ALG"', self.export(COURSE, 'csv'))
        self.assertIn('ALG (R2, R10)', self.export(EXAM, 'grid'))

    def test_turkish(self):
        self.enter_database('UTF8', '--locale-provider=icu', '--icu-locale=tr')
        self.check_every_format()
        self.cursor.execute("""SELECT FROM gasched_experiment(
            gasched_example('teaching') || '{"work": 10}', design => 'GRID')""")
        self.assertEqual(self.cursor.rowcount, 5)

    def test_ids_that_are_not_unicode(self):
        for encoding in ('SQL_ASCII', 'WIN1252'):
            self.enter_database(encoding)
            self.cursor.execute(r"UPDATE _gasched.assignments SET room_id = E'\x81' || room_id")
            self.cursor.execute(r"UPDATE _gasched.lecturers SET lecturer_id = E'\x81' || lecturer_id")
            self.cursor.execute("""
                SELECT length(gasched_export(run_id, format)) FROM gasched_room_weeks,
                    unnest('{grid,html,csv}'::text[]) format WHERE run_id = %s AND seats = 25""", (EXAM,))
            self.assertEqual(self.cursor.rowcount, 3)

    def test_the_grid_is_straight(self):
        for encoding, name in (('SQL_ASCII', 'é数学論한'), ('EUC_JP', 'é数学論ｶ'), ('EUC_KR', '한국어')):
            self.enter_database(encoding, name=name * 4)
            lines = self.export(COURSE, 'grid').split('\n')[2:]
            widths = {sum(1 + (east_asian_width(c) == 'W') for c in line) for line in lines}
            self.assertEqual(len(widths), 1, encoding)

    def test_the_grid_has_no_control_character_beyond_ascii(self):
        for encoding in ('UTF8', 'LATIN1', 'SQL_ASCII'):
            self.enter_database(encoding, name='ß\x9b2J\x85')
            self.assertIn('ß 2J ALG', self.export(COURSE, 'grid'))
        self.enter_database('WIN1252', name='Šœ')
        self.assertIn('ŠœALG', self.export(COURSE, 'grid'))

"""Imports of workbooks and CSV files that the tests write, tidy and not."""

import csv
import io
import json
import random
import struct
import sys
import zipfile
from datetime import date, time
from decimal import Decimal

import psycopg2
from servers import TOP, ServerCase, Session

sys.path.append(str(TOP / 'test'))
import faculty  # noqa: E402
from workbook import Formatted, Raw, pack, parts_of  # noqa: E402

SHEET, BOOK = 'xl/worksheets/sheet1.xml', 'xl/workbook.xml'
ROOMS = [['room_id', 'capacity'], ['A', 30], ['B', 40]]
SLOTS = ['slot_id', 'day', 'starts', 'ends']


def book(sheets, *edits, **settings):
    """An edit is a part, a text in it, and what takes its place."""
    parts = parts_of(sheets, **settings)
    for path, old, new in edits:
        assert old in parts[path], old
        parts[path] = parts[path].replace(old, new)
    return pack(parts)


def merged(*ranges):
    cells = ''.join(f'<mergeCell ref="{cells}"/>' for cells in ranges)
    return SHEET, '</sheetData>', f'</sheetData><mergeCells>{cells}</mergeCells>'


class ImportCase(ServerCase):
    """The tables are made once, and each import replaces their rows."""

    @classmethod
    def setUpClass(cls):
        cls.session = Session()
        cls.addClassCleanup(cls.session.close)
        cls.session.rows("BEGIN; SELECT gasched_create_tables('w')")

    def setUp(self):
        self.session.rows('SAVEPOINT test')
        self.addCleanup(self.session.rows, 'ROLLBACK TO test')

    def load(self, content, form='xlsx', schema='w', **options):
        self.session.connection.notices = []
        params = self.session.value('SELECT gasched_import(%s, %s, %s, %s)', form, content, schema,
                                    json.dumps({'replace': True, **options}))
        self.said = ''.join(self.session.connection.notices)
        return params

    def refused(self, code, message, *arguments, **options):
        self.session.rows('SAVEPOINT attempt')
        with self.assertRaises(psycopg2.Error, msg=message) as caught:
            self.load(*arguments, **options)
        self.session.rows('ROLLBACK TO attempt')
        self.assertIn(message, caught.exception.pgerror)
        self.assertEqual(caught.exception.pgcode, code, message)

    def table(self, name, columns='room_id, capacity'):
        return self.session.rows(f'SELECT {columns} FROM w.{name} ORDER BY ctid')

    def assert_rooms(self):
        self.assertEqual(self.table('rooms'), [('A', 30), ('B', 40)])


class Values(ImportCase):
    def sheet_with(self, column, cell):
        name, row = (('slots', dict(zip(SLOTS, ['S', 'Mon', '9:00', '10:00']))) if column in SLOTS
                     else ('exam_accommodations', {'student_id': 'S'}) if column == 'extra_percent'
                     else ('courses', {'course_id': 'C'}))
        row[column] = cell
        return name, [list(row), list(row.values())]

    def test_every_column_of_every_input(self):
        samples = {'integer': 1, 'numeric': Decimal('0.25'), 'boolean': True, 'date': date(2027, 1, 11),
                   'time without time zone': time(1, 30), 'text': '007', 'text[]': ['a b', 'c\\'],
                   'integer[]': [1, 64]}
        words = {'day': 'Tue', 'days': 'MWF', 'runs_as': 'Fri', 'level': 'low', 'expertise.level': 'minor',
                 'role': 'examiner', 'kind': 'before', 'shared': 'students', 'unit': 'minutes',
                 'rule': 'lecturer_max_days', 'availability.weight': 'hard', 'limits.weight': '5'}
        rows = {}
        for table, column, kind in self.session.rows("""
                SELECT relname, attname, atttypid::regtype::text
                FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
                WHERE relnamespace = 'w'::regnamespace AND relkind = 'r' AND attnum > 0"""):
            rows.setdefault(table, {})[column] = words.get(f'{table}.{column}',
                                                           words.get(column, samples[kind]))
        self.assertGreaterEqual(len(rows), 27)
        sheets = {table: [[column.replace('_', ' ').title() for column in row],
                          ['; '.join(map(str, v)) if isinstance(v, list) else v for v in row.values()]]
                  for table, row in rows.items()}

        self.load(book({table.replace('_', ' ').upper(): cells for table, cells in sheets.items()}))
        self.assertNotIn('left out', self.said)
        for table, row in rows.items():
            self.assertEqual(self.table(table, ', '.join(row)), [tuple(row.values())], table)
            text = io.StringIO()
            csv.writer(text).writerows(sheets[table])
            self.session.rows(f'DELETE FROM w.{table}')
            self.load(text.getvalue(), 'csv', table=table)
            self.assertEqual(self.table(table, ', '.join(row)), [tuple(row.values())], table)

    def test_cells_mean_what_they_show(self):
        rich = ('<is><r><rPr><b/></rPr><t>A &amp; </t></r><r><t>&#xE9;<![CDATA[<]]></t></r>'
                '<rPh><t>x</t></rPh></is>')
        for column, cell, expected in [
                ('course_id', 20270000123, '20270000123'), ('course_id', Raw('', '<v>1.01E2</v>'), '101'),
                ('course_id', Formatted(42, '00000'), '00042'), ('course_id', Formatted(1.1, 2), '1.10'),
                ('course_id', Formatted(12345, '"MA"0\\-00'), 'MA123-45'),
                ('course_id', Formatted(1.25, '0.0'), '1.25'),
                ('course_id', Formatted(1200, '#,##0'), '1200'),
                ('course_id', Raw('', '<v>2.0099999999999998</v>'), '2.01'), ('course_id', ' 007\xa0', '007'),
                ('name', Raw('t="inlineStr"', rich), 'A & é<'),
                ('name', 'a_x000A_b_x005F_x0041_', 'a\nb_x0041_'),
                ('name', '_xD83D__xDE00_', '😀'), ('name', Raw('t="str"', '<f>A1</f><v>x</v>'), 'x'),
                ('name', Raw('t="str"', '<f>""</f><v></v>'), None), ('name', ' ', None),
                ('size', Raw('', '<f>0.1*300</f><v>30.000000000000004</v>'), 30),
                ('size', Raw('', '<f>A1*0</f><v>0</v>'), 0), ('size', '1.500E+03', 1500),
                ('size', Formatted(30, '0 "days"'), 30), ('size', Formatted(30, '[Red]General'), 30),
                ('credits', '7,5', 7.5), ('credits', '7.500', 7.5), ('credits', Formatted(0.5, 9), 0.5),
                ('extra_percent', Formatted(0.25, '0%'), 25), ('extra_percent', '25 %', 25),
                ('minutes', time(1, 30), 90), ('minutes', Formatted(0.125, '[h]:mm'), 180),
                ('minutes', '2 h', 120),
                ('has_exam', False, False), ('has_exam', 'Yes', True), ('has_exam', 0, False),
                ('features', 'lab\nprojector', ['lab', 'projector']), ('features', 7, ['7']),
                ('weeks', '1–3, 5', [1, 2, 3, 5]), ('weeks', 4, [4]),
                ('starts', Formatted(0.354166666666, 'h:mm AM/PM'), time(8, 30)), ('starts', 0.375, time(9)),
                ('starts', Formatted(46398.375, 'hh:mm'), time(9)), ('starts', '2 p.m.', time(14)),
                ('starts', Raw('t="d"', '<v>08:30:00.000</v>'), time(8, 30)),
                ('starts', Raw('t="d"', '<v>1899-12-31T08:30:00</v>'), time(8, 30)),
                ('day', Formatted(46398, 14), '2027-01-11'), ('day', 46398, '2027-01-11'), ('day', 3, '3'),
                ('day', Formatted(46398, '[$-F800]dddd\\,\\ mmmm\\ dd'), '2027-01-11'),
                ('day', Raw('t="d"', '<v>2028-02-29T00:00:00Z</v>'), '2028-02-29'),
                ('day', '04.02.2027', '2027-02-04'), ('day', '4-Feb-2027', '2027-02-04')]:
            with self.subTest(column=column, cell=cell):
                name, rows = self.sheet_with(column, cell)
                self.load(book({name: rows}))
                self.assertEqual(self.table(name, column), [(expected,)])
                self.session.rows(f'DELETE FROM w.{name}')

    def test_a_bad_cell_is_named(self):
        for column, cell, code, message in [
                ('size', 'many', '22P02', 'sheet "courses", cell B2: size "many" is not a number'),
                ('size', 1.5, '22P02', 'is not a whole number'), ('size', -1, '22003', 'is negative'),
                ('size', '1.000', '22P02', 'may have thousands'), ('credits', '1,200', '22P02', 'thousands'),
                ('size', Formatted(0.5, 9), '22P02', 'size "50%" is not a number'),
                ('size', date(2027, 1, 11), '22P02', 'size "2027-01-11" is not a number'),
                ('difficulty', 7.5, '22P02', 'sheet "courses", cell B2'),
                ('name', Raw('t="e"', '<f>X</f><v>#N/A</v>'), '22P02',
                 'B2: name "#N/A" is a formula\'s error'),
                ('name', '#REF!', '22P02', "is a formula's error"),
                ('name', Raw('', '<f>A1</f><v/>'), '22P04', 'B2: name is a formula that was saved without'),
                ('name', 'x' * 70000, '54000', 'sheet "courses", cell B2'),
                ('name', '_xD800_', '22021', 'sheet "courses", cell B2'),
                ('course_id', 1234567890123450, '22003', 'last digits'),
                ('course_id', '1.23457E+11', '22003', 'last digits'),
                ('weeks', date(2027, 1, 6), '22P02', 'takes a list such as 1-6 for a date'),
                ('minutes', Formatted(1.875, 46), '22P02', 'minutes "45:00" is not a length'),
                ('starts', 8.3, '22007', 'cell C2: starts "8.3" is a number, not a time of day'),
                ('starts', Formatted(9, 20), '22007', 'is not a time of day'),
                ('starts', None, '23502', 'cell C2: starts is empty'),
                ('day', Formatted(2, 'dddd'), '22007', 'is no likely date'),
                ('day', '03/04/2027', '22007', 'may have the day or the month first')]:
            with self.subTest(column=column, message=message):
                self.refused(code, message, book(dict([self.sheet_with(column, cell)])))

    def test_a_zero_that_stands_for_no_value(self):
        self.refused('22P04', 'saved without its value', book(
            {'rooms': [ROOMS[0], ['A', Raw('', '<f>10*3</f><v>0</v>')]]},
            (BOOK, '</sheets>', '</sheets><calcPr fullCalcOnLoad="1"/>')))

    def test_an_id_that_became_a_date(self):
        self.load(book({'rooms': [ROOMS[0], [date(2027, 3, 12), 30]]}))
        self.assertIn('WARNING:  sheet "rooms", cell A2: room_id "2027-03-12" is a date', self.said)

    def test_both_date_systems(self):
        days = [date(2027, 1, 11), date(2028, 2, 29)]
        for from_1904 in (False, True):
            self.load(book({'term_days': [['date'], *([day] for day in days),
                                          [Raw('t="d"', '<v>2029-01-01</v>')]]},
                           from_1904=from_1904))
            self.assertEqual(self.table('term_days', 'date'), [(day,) for day in (*days, date(2029, 1, 1))])

    def test_one_date_settles_the_order_of_its_column(self):
        for text in ('date\n04/02/2027\n13/02/2027', 'date\n2/4/2027\n2/13/2027'):
            self.load(text, 'csv', table='term_days')
            self.assertEqual(self.table('term_days', 'date'), [(date(2027, 2, 4),), (date(2027, 2, 13),)])
        self.refused('22007', 'line 2, column A', 'date\n13/2/2027\n2/13/2027', 'csv', table='term_days')

    def test_what_a_row_leaves_unsaid(self):
        self.load(book({'limits': [['student id', 'rule', 'value'], ['S', 'Max days', 3]],
                        'expertise': [['lecturer_id', 'subject_id', 'level', 'priority'],
                                      ['L', 'S', 'MAJOR']]}))
        self.assertEqual(self.table('limits', 'rule'), [('student_max_days',)])
        self.assertEqual(self.table('expertise', 'level, priority'), [('major', 1)])
        self.load('lecturer_id,subject_id,level\nL,S,minor', 'csv', table='expertise')
        self.assertEqual(self.table('expertise', 'level, priority'), [('minor', 1)])


class Layout(ImportCase):
    def test_all_that_is_left_out_is_said(self):
        self.load(book({'Read me': [['Hello']], 'Course': [['x']], 'Pins': [], ' ROOMS ': [
            ['Rooms, autumn'], ['Building', 'Main'], [],
            [None, 'Room ID', 'Phone', 'Capacity ', 'Feature'],
            [1, 'A', Raw('t="e"', '<v>#N/A</v>'), 30], [], [None, 'North Total', None, 30],
            [None, 'Room ID', 'Phone', 'Capacity'], [2, 'B', None, 40], [3, 'A', None, '30'],
            [None, None, 'ask'],
            [None, 'Total:', None, Raw('', '<f>SUM(D5:D9)</f>')], ['Printed on 3 May']]}))
        self.assert_rooms()
        for said in ('2 sheets are left out, as not named for an input: "Read me", "Course"',
                     'If "Course" means courses', 'sheet "Pins" is left out, as it is empty',
                     'row 1 of sheet " ROOMS " is left out, as it is above the headings: "Rooms, autumn"',
                     'above the headings: "Building, Main"', 'a total: "North Total, 30"',
                     'as it repeats the headings', 'as it repeats row 5', 'a total: "Total:, =..."',
                     'nothing in the input\'s columns: "ask"', 'a note: "Printed on 3 May"',
                     'A (no heading), C ("Phone"), E ("Feature")', 'If "Feature" means features',
                     'rows imported: rooms 2'):
            self.assertIn(said, self.said)

    def test_totals_and_what_only_looks_like_one(self):
        self.load(book({'rooms': [*ROOMS, [None, Raw('', '<f>SUM(B2:B3)</f><v>70</v>')]]}))
        self.assert_rooms()
        self.load('room_id;capacity\nSUM;30\nB;40\nSumme;70', 'csv', table='rooms')
        self.assertEqual(self.table('rooms'), [('SUM', 30), ('B', 40)])
        self.load('course_id,name\n101,Total\nSUM,Summer\n102,Total', 'csv', table='courses')
        self.assertEqual(len(self.table('courses', 'name')), 3)
        for last, kept in (('Suma,101', 2), ('Total,1', 1), ('(1 row)', 1)):
            self.load(f'student_id,course_id\n1,101\n{last}', 'csv', table='registrations')
            self.assertEqual(len(self.table('registrations', 'course_id')), kept, last)

    def test_merged_cells(self):
        self.load(book({'courses': [['course_id', 'Teaching'], [None, 'lecturer_id', 'size'], ['First year'],
                                    ['A', 'L1', 10], ['B', 'unseen', 20], [], ['C', None, 30],
                                    ['D', None, 40]]},
                       merged('A1:A2', 'B1:C1', 'A3:C3', 'B4:B7')))
        self.assertEqual(self.table('courses', 'course_id, lecturer_id, size'),
                         [('A', 'L1', 10), ('B', 'L1', 20), ('C', 'L1', 30), ('D', None, 40)])
        self.assertIn('merged across the table: "First year"', self.said)

    def test_what_is_hidden_is_read(self):
        self.load(book({'rooms': ROOMS}, (BOOK, 'sheetId', 'state="veryHidden" sheetId'),
                       (SHEET, '<row r="3"', '<row hidden="true" r="3"'),
                       (SHEET, '<sheetData>', '<cols><col min="2" max="9" hidden="1"/></cols><sheetData>')))
        self.assert_rooms()
        for said in ('"rooms" is hidden', '1 hidden row, from row 3', 'a hidden column capacity'):
            self.assertIn(said, self.said)

    def test_repeated_rows(self):
        self.load('student_id,course_id\n' + 'S,C\n' * 30, 'csv', table='registrations')
        self.assertIn('in all, 29 rows of the file are left out', self.said)
        self.load('course_id,room_id\nC,A\nC,A', 'csv', table='pins')
        self.assertEqual(len(self.table('pins', 'room_id')), 2)
        self.load('room_id,other_room_id,building,other_building,minutes\nA,B,,,5\nA,C,,,6', 'csv',
                  table='travel')
        self.assertEqual(self.table('travel', 'minutes'), [(5,), (6,)])
        self.refused('23505', 'cell A4: room_id "A" is in row 2 too', book({'rooms': [*ROOMS, ['A', 31]]}))
        self.refused('23505', 'line 3, column A: course_id "C" with room_id "A" is in line 2 too',
                     'course_id,room_id,penalty\nC,A,1\nC,A,2', 'csv', table='course_rooms')

    def test_faults_of_headings(self):
        self.refused('42702', 'cell C1: the heading room_id is in column A too',
                     book({'rooms': [['room_id', 'capacity', 'Room ID']]}))
        self.refused('42703', 'If "Room" means room_id', book({'rooms': [['Room', 'capacity']]}))
        self.refused('42703', 'sheet "rooms" has no row of headings', book({'rooms': ROOMS[1:]}))
        self.refused('42P07', 'both named for rooms', book({'rooms': ROOMS, 'Rooms ': ROOMS}))
        self.refused('22P04', 'no sheet is named for an input: the workbook has "Sheet1"',
                     book({'Sheet1': ROOMS}))

    def test_the_option_table_picks_one_sheet(self):
        for sheets in ({'Sheet1': ROOMS}, {'Notes': [['x']], 'courses': [['x']], 'Rooms': ROOMS}):
            self.load(book(sheets), table='rooms')
            self.assert_rooms()
        self.refused('22P04', 'no sheet is named for pins', book({'rooms': ROOMS}), table='pins')


class Files(ImportCase):
    def test_xml_as_other_programs_write_it(self):
        parts = parts_of({'rooms': ROOMS})
        parts['xl/_rels/workbook.xml.rels'] = parts['xl/_rels/workbook.xml.rels'].replace('"work',
                                                                                          '"/XL/work')
        text = """<?xml version='1.0'?><!-- <c> --><x:worksheet xmlns:x='x'><x:sheetData>
            <x:row><x:c t='s'><x:v>0</x:v></x:c><x:c t = "s"><x:v>1</x:v></x:c><x:c s='9'/></x:row><x:row/>
            <x:row><x:c t='inlineStr'><x:is><x:t>A</x:t></x:is></x:c><x:c t='n'><x:v>30.0</x:v></x:c></x:row>
            <x:row r='9'><x:c r='A9' t='str'><x:v>B</x:v></x:c><x:c><x:v>40</x:v></x:c></x:row></x:sheetData>
            <x:controls><xdr:row>1</xdr:row></x:controls></x:worksheet>"""
        for encoding in ('utf-8-sig', 'utf-16'):
            self.load(pack({**parts, SHEET: text.encode(encoding)}))
            self.assert_rooms()

    def test_every_way_of_packing(self):
        chance = random.Random(1)
        names = [chance.randbytes(chance.randrange(1, 99)).hex() * chance.randrange(1, 9) for _ in range(300)]
        parts = parts_of({'lecturers': [['lecturer_id', 'name'], *enumerate(names)]})
        files = [pack(parts, zipfile.ZIP_STORED), *(pack(parts, level=level) for level in (0, 1, 9))]
        limit, zipfile.ZIP64_LIMIT = zipfile.ZIP64_LIMIT, 0
        try:
            files.append(pack(parts))
        finally:
            zipfile.ZIP64_LIMIT = limit
        for file in files:
            self.load(file)
            self.assertEqual(dict(self.table('lecturers', 'lecturer_id::int, name')), dict(enumerate(names)))

    def test_other_files_get_their_cure(self):
        old = b'\xd0\xcf\x11\xe0'.ljust(1024, b'\0')
        sound = book({'rooms': ROOMS})
        entry = sound.index(b'PK\1\2')
        for content, message in [
                (old, "Excel's old format, .xls\nHINT:  Open it, and save it as"),
                (old + 'EncryptedPackage'.encode('utf-16-le') + bytes(96),
                 'encrypted\nHINT:  Save a copy without'),
                (sound[:entry + 8] + b'\1' + sound[entry + 9:], 'the workbook is encrypted'),
                (pack({'mimetype': '', 'content.xml': ''}), "OpenDocument's format, .ods\nHINT:  Open it"),
                (pack({'xl/workbook.bin': ''}), '.xlsb'), (pack({'rooms.csv': ''}), 'a ZIP archive, but not'),
                (book({}, (BOOK, 'workbook', 'document')), 'a document, but not a workbook'),
                (b'room_id,capacity', 'import it with the format csv'),
                ('UEsDBBQ', 'Pass a workbook as bytea'),
                (b'', 'the file is empty'), (sound[:-30], 'its end is missing'),
                (pack(parts_of({'rooms': ROOMS}), zipfile.ZIP_STORED).replace(b'>40<', b'>41<'),
                 'does not unpack'),
                (book({'rooms': ROOMS}, (SHEET, '</sheetData></worksheet>', '')), 'cut short'),
                (book({'rooms': ROOMS}, (SHEET, '<worksheet', '<!DOCTYPE a><worksheet')), 'DOCTYPE'),
                (book({'rooms': ROOMS}, (SHEET, '"B3"', '"A3"')), 'out of order'),
                (book({'rooms': [[Raw('t="s"', '<v>9</v>')]]}), 'A1 names a string that is not there')]:
            with self.subTest(message):
                self.refused('22P04', message, content)
        self.refused('22P04', 'with the format xlsx', sound, 'csv', table='rooms')

    def test_limits_of_size(self):
        file = book({'rooms': ROOMS})
        size = file.rindex(SHEET.encode()) - 22

        def claiming(count):
            return file[:size] + struct.pack('<I', count) + file[size + 4:]
        self.refused('54000', 'and the limit is 419430400', claiming(400 << 20))
        self.refused('22P04', 'does not unpack to what its directory says', claiming(100))
        self.session.rows("SET LOCAL gasched.max_memory = '2MB'")
        self.refused('53400', 'gasched.max_memory', claiming(5 << 20))

    def test_damage_is_an_error_or_does_no_harm(self):
        chance, sound, errors = random.Random(1), book({'rooms': ROOMS}), 0
        for _ in range(300):
            file = bytearray(sound)
            file[chance.randrange(len(file))] ^= 1 << chance.randrange(8)
            self.session.rows('SAVEPOINT attempt')
            try:
                self.load(bytes(file))
                self.assert_rooms()
            except psycopg2.Error as error:
                self.assertIn(error.pgcode, ('22P04', '54000'))
                errors += 1
            self.session.rows('ROLLBACK TO attempt')
        self.assertGreater(errors, 100)

    def test_csv_as_it_is_saved(self):
        rows = [['', 'Room ID', 'Capacity', 'Features', 'Building'],
                ['', 'Café', '30', 'a, b, c, d, e', 'x"y'],
                ['', '007', '40', '', 'two\nlines']]
        for separator, end, encoding in [(',', '\r\n', 'utf-8-sig'), (';', '\r\n', 'cp1252'),
                                         ('|', '\r', 'utf-8'),
                                         ('\t', '\r\n', 'utf-16'), ('\t', '\n', 'utf-8'),
                                         (';', '\n', 'utf-16-be')]:
            for title in ('', f'Rooms, halls, labs, and, so, on, too{end}', f'sep={separator}{end}'):
                with self.subTest(separator=separator, encoding=encoding, title=title):
                    text = io.StringIO()
                    csv.writer(text, delimiter=separator, lineterminator='\n').writerows(rows)
                    self.load((title + text.getvalue().replace('\n', end)).encode(encoding), 'csv',
                              table='Rooms')
                    self.assertEqual(self.table('rooms', 'room_id, features, building'),
                                     [('Café', list('abcde'), 'x"y'), ('007', None, 'two\nlines')])
                    self.assertEqual('read as WIN1252: "Café"' in self.said, encoding == 'cp1252')
        self.session.rows('DELETE FROM w.rooms')
        self.load('\ufeff"room_id", "capacity"\n="A", 30,\n"B" ,40\n,,\n', 'csv', table='rooms')
        self.assert_rooms()

    def test_csv_that_cannot_be_guessed(self):
        russian = 'room_id,capacity\nЗал,30'.encode('cp1251')
        self.load(russian, 'csv', table='rooms', encoding='WIN1251')
        self.assertEqual(self.table('rooms'), [('Зал', 30)])
        for content, code, message in [
                (russian, '22P04', "Name the file's code page"),
                ('room_id,capacity\né,1\n'.encode() + b'\xe9,2', '22P04', 'line 3: 0xE9 is not valid UTF-8'),
                ('room_id,capacity,features\nA,30,lab,pc', '22P04', 'line 2, column D: "pc" lies beyond'),
                ('room_id,capacity\n"A,30\nB,40', '22P04', 'line 2: a quote is opened and never closed'),
                ('room_id,capacity\n"A,30\n"B",40', '22P04',
                 'line 2: a value goes on after its closing quote'),
                ('room_id,capacity\n"A\nB",1\nC,x', '22P02', 'line 4, column B: capacity "x"'),
                ('\n', '22P04', 'the file is empty')]:
            self.refused(code, message, content, 'csv', table='rooms')

    def test_options(self):
        self.refused('22023', 'does not say which input', 'x', 'csv')
        self.refused('22023', 'Did you mean "rooms"?', 'x', 'csv', table='room')
        self.refused('22023', '"encoding" does not apply', b'x', encoding='WIN1252')
        self.refused('22023', '"replace" does not apply to format toronto', '1', 'toronto', 'new', periods=1)


class Schemas(ImportCase):
    def test_the_example_serves_a_term_and_its_exams(self):
        self.session.rows('CREATE ROLE clerk; GRANT CREATE ON DATABASE gasched TO clerk; SET ROLE clerk')
        params = self.load(book(faculty.sheets()), schema='Odd "name"', replace=None)
        self.assertEqual(self.said.count('\n'), 1, self.said)
        for more, events in (({}, 20), ({'problem': 'exam', 'tables': {'slots': 'exam_slots'}}, 18)):
            self.assertEqual(self.session.rows('SELECT * FROM gasched_check(%s)', json.dumps(params | more)),
                             [])
            rows = self.session.run(**params, **more, work=20000, seed=1)
            self.assertEqual(len({row[1] for row in rows}), events)
        self.assertEqual(self.session.column('SELECT status FROM gasched_runs'), ['feasible'] * 2)

    def test_rows_go_only_on_request(self):
        self.load('course_id\nC', 'csv', table='courses', replace=False)
        self.load(book({'rooms': ROOMS}), replace=False)
        self.refused('42P06', 'table w.rooms already has rows', book({'rooms': ROOMS}), replace=None)
        self.refused('22P02', 'cell B2', book({'courses': [['course_id']], 'rooms': [ROOMS[0], ['Z', 'x']]}))
        self.assert_rooms()
        self.load(book({'rooms': [ROOMS[0], ['Z', 1]], 'courses': []}))
        self.assertEqual((self.table('rooms'), self.table('courses', 'course_id')), ([('Z', 1)], [('C',)]))
        self.assertIn('table courses keeps its rows', self.said)

    def test_nothing_else_goes_with_them(self):
        file = book({'rooms': ROOMS})
        self.load(file)
        for change, code, message in [
                ("UPDATE w.rooms SET building = 'Main'", '2BP01',
                 'would lose the values of its column building'),
                ("ALTER TABLE w.rooms ADD note text DEFAULT 'x'", '2BP01', 'its column note'),
                ('CREATE TABLE w.keys (id text REFERENCES w.rooms ON DELETE CASCADE)', '2BP01', 'w.keys too'),
                ('ALTER TABLE w.rooms RENAME TO x; CREATE VIEW w.rooms AS TABLE w.x', '42809',
                 'not a plain table'),
                ('ALTER TABLE w.rooms DROP capacity', '42703', 'which table rooms lacks'),
                ('DROP TABLE w.rooms', '42P06', 'schema "w" is not empty, and has no table rooms'),
                ('CREATE ROLE reader; GRANT USAGE ON SCHEMA w TO reader; GRANT SELECT ON w.rooms TO reader; '
                 'SET LOCAL ROLE reader', '42501', 'permission denied')]:
            self.session.rows(f'SAVEPOINT change; {change}')
            self.refused(code, message, file)
            self.session.rows('ROLLBACK TO change')

    def test_temporary_tables(self):
        self.load(book({'rooms': ROOMS}), schema='pg_temp')
        self.load('room_id,capacity\nZ,1', 'csv', 'pg_temp', table='exam rooms')
        self.assertEqual(self.session.rows('SELECT r.room_id, e.room_id FROM rooms r, exam_rooms e'),
                         [('A', 'Z'), ('B', 'Z')])


class Databases(ServerCase):
    def test_a_watch_mends_after_a_new_import(self):
        session, sheets = self.new_database('watched'), faculty.sheets()
        session.rows("SELECT gasched_import('xlsx', %s, 'f')", book(sheets))
        run = session.run(schema='f', work=20000, seed=1)[0][0]
        session.rows("SELECT gasched_publish(%s, 'term'); SELECT gasched_watch('term')", run)
        sheets['Registrations'].append(['LATE', 'MA302'])
        session.rows("""SELECT gasched_import('xlsx', %s, 'f', '{"replace": true}')""", book(sheets))
        session.until("""SELECT count(*) = 2 FROM gasched_student_weeks WHERE student_id = 'LATE'
                         AND run_id IN (SELECT run_id FROM gasched_timetable)""")

    def test_another_encoding(self):
        session = self.new_database('latin', "TEMPLATE template0 ENCODING 'LATIN1' LOCALE 'C'")
        session.rows("SELECT gasched_import('xlsx', %s, 'w')", book(
            {'rooms': [ROOMS[0], [Formatted(7, '"é"00'), 1], ['Ñ', 1]], 'É': []}))
        session.rows("""SELECT gasched_import('csv', %s, 'w', '{"table": "courses"}')""",
                     'course_id\nÉ'.encode())
        self.assertEqual(session.rows('SELECT room_id, course_id FROM w.rooms, w.courses ORDER BY 1'),
                         [('Ñ', 'É'), ('é07', 'É')])
        with self.assertRaisesRegex(psycopg2.DataError, 'sheet "pins", cell A2'):
            session.rows("SELECT gasched_import('xlsx', %s, 'w')", book({'pins': [['course_id'], ['Зал']]}))

"""The csv format, read back by Python's parser."""

import csv
import io

from exports import COURSE, DEFENCE, EXAM, TEACHING, ExportCase


class CsvTest(ExportCase):
    def rows(self, run, **options):
        text = self.export(run, 'csv', **options).removeprefix('\ufeff')
        return list(csv.DictReader(io.StringIO(text, newline=''), strict=True,
                                   delimiter=options.get('delimiter', ',')))

    def test_a_row_for_each_assignment_in_order_of_time(self):
        self.assertEqual([len(self.rows(run)) for run in (COURSE, EXAM, TEACHING, DEFENCE)], [5, 4, 2, 1])
        self.assertEqual([row['course_id'] for row in self.rows(COURSE)],
                         ['ALG', 'WEB', 'EVEN', 'ODD', 'ALG'])
        self.assertEqual(list(self.rows(COURSE, course='ODD')[0].values()),
                         ['ODD', '', 'Odd lab', '1', 'tue1', 'Tuesday', '', '09:00', '10:00', 'odd weeks 1-7',
                          'R2', '10', 'L1; L2', 'First Lecturer; L2'])

    def test_a_room_gets_its_own_part_of_an_exam(self):
        self.assertEqual([(row['date'], row['seats']) for row in self.rows(EXAM, room='R10')],
                         [('2028-03-24', '25')])

    def test_an_empty_selection_has_only_the_heading(self):
        self.assertRegex(self.export(COURSE, 'csv', room='Hall'), r'\Acourse_id,[\w,]+\Z')

    def test_text_survives_every_delimiter(self):
        text = 'a, "b";\tc\r\nd\\'
        self.name_everything(text)
        for delimiter in ',;\t':
            row = self.rows(COURSE, delimiter=delimiter)[0]
            self.assertEqual((row['name'], row['room_id'], row['lecturer_names']), (text, text + 'R10', text))

    def test_no_cell_is_a_formula(self):
        for start in ('=', '+', '-', '@', '\t', '\r', ' =', '\n='):
            self.cursor.execute('SAVEPOINT plain')
            self.name_everything(start + '1+1')
            cells = [cell for cell in self.rows(COURSE)[0].values() if '1+1' in cell]
            self.assertEqual([cell[:len(start) + 1] for cell in cells], ["'" + start] * 6)
            self.cursor.execute('ROLLBACK TO plain')

    def test_a_byte_order_mark_announces_other_alphabets(self):
        self.assertEqual(self.export(COURSE, 'csv')[0], 'c')
        self.assertEqual(self.export(COURSE, 'csv', bom=True)[0], '\ufeff')
        self.name_everything('Güngör')
        self.assertEqual(self.export(COURSE, 'csv')[0], '\ufeff')
        self.assertEqual(self.export(COURSE, 'csv', bom=False)[0], 'c')

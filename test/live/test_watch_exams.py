"""A worker mends the seats and duties of an exam timetable."""

from school import SchoolCase


class ExamOffice(SchoolCase):
    def setUp(self):
        super().setUp()
        self.db.rows("""
            CREATE TABLE invigilators AS SELECT 'I' || n AS lecturer_id FROM generate_series(1, 9) n;
            INSERT INTO lecturers (lecturer_id) TABLE invigilators;
            CREATE TABLE exam_accommodations (student_id text, extra_percent integer, alone boolean);
            INSERT INTO rooms VALUES ('booth', 1);
            SELECT gasched_publish(solve('{"problem": "exam"}'), 'june')""")
        self.first = self.published('june')
        self.student = self.db.value('SELECT min(student_id) FROM gasched_exam_seats')

    def duties(self):
        query = 'SELECT lecturer_id, slot_id, room_id FROM gasched_invigilation WHERE run_id = %s'
        return set(self.db.rows(query, self.published('june')))

    def test_others_stand_in_for_an_invigilator_who_falls_ill(self):
        before = self.duties()
        self.watch('june')
        self.db.rows("DELETE FROM invigilators WHERE lecturer_id = 'I1'")
        self.settle()
        after = self.duties()
        self.assertEqual(self.outcomes('june'), ['published'])
        self.assertEqual(before - after, {duty for duty in before if duty[0] == 'I1'})
        self.assertEqual(sorted(duty[1:] for duty in after), sorted(duty[1:] for duty in before))
        self.assertNotEqual(after, before)

    def test_a_room_alone_moves_only_its_student(self):
        self.watch('june')
        self.db.rows('INSERT INTO exam_accommodations VALUES (%s, NULL, true)', self.student)
        self.settle()
        moved = self.db.column('SELECT DISTINCT student_id FROM gasched_seat_diff(%s, %s)',
                               self.first, self.published('june'))
        self.assertEqual(moved, [self.student])

    def test_publishing_warns_of_a_roster_that_is_out_of_date(self):
        self.db.rows("DELETE FROM invigilators WHERE lecturer_id = 'I1'")
        self.db.rows("SELECT gasched_publish(%s, 'again')", self.first)
        self.assertIn('The duties of invigilator "I1" must change.', self.db.connection.notices[-1])

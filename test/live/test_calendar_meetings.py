"""Which events a calendar has for joint classes, and on which dates its weeks fall."""

import json

import icalendar
import psycopg2
from dateutil.rrule import rrulestr

from exports import ExportCase

TERM = {'time_zone': 'UTC', 'term_start': '2027-09-06', 'term_end': '2027-10-01'}
JOIN = "INSERT INTO relations VALUES ('J', 'K', 'same_time'), ('J', 'K', 'same_room')"


def days_of(event):
    start = event['DTSTART'].dt
    starts = rrulestr(event['RRULE'].to_ical().decode(), dtstart=start) if 'RRULE' in event else [start]
    skipped = [moment.dt for moment in event['EXDATE'].dts] if 'EXDATE' in event else []
    return ' '.join(f'{moment:%m-%d}' for moment in starts if moment not in skipped)


class CalendarCase(ExportCase):
    def setUp(self):
        super().setUp()
        self.run_id = None
        self.cursor.execute("SELECT gasched_create_tables('public'); INSERT INTO rooms VALUES ('R', 50)")

    def solve(self, change, **params):
        """Publishes a further version."""
        self.cursor.execute(change)
        self.cursor.execute('SELECT min(run_id) FROM gasched_run(%s)',
                            [json.dumps({'seed': 1, 'work': 5000, **params})])
        [self.run_id] = self.cursor.fetchone()
        self.cursor.execute('SELECT gasched_publish(%s, %s, force => true)',
                            (self.run_id, params.get('problem', 'course')))

    def events(self, **options):
        self.connection.notices.clear()
        text = self.export(self.run_id, 'ics', **{**TERM, **options})
        return icalendar.Calendar.from_ical(text).walk('VEVENT')

    def shown(self, **options):
        return [(event['SUMMARY'], event.get('STATUS') or days_of(event))
                for event in self.events(**options)]


class JointClasses(CalendarCase):
    def setUp(self):
        super().setUp()
        self.cursor.execute("""
            INSERT INTO slots VALUES ('1', 'Mon', '09:00', '10:00'), ('2', 'Mon', '10:00', '11:00');
            INSERT INTO courses (course_id, name, lecturer_id, weeks)
            VALUES ('J', 'Logic', 'L', '{1,2}'), ('K', NULL, 'L', '{2,4}');
            INSERT INTO registrations (student_id, course_id)
            VALUES ('both', 'J'), ('both', 'K'), ('k', 'K')""")

    def test_one_event_has_the_selected_courses_and_their_dates(self):
        self.solve(JOIN + "; INSERT INTO course_lecturers VALUES ('K', 'M')")
        for whose in ({}, {'lecturer': 'L'}, {'room': 'R'}, {'student': 'both'}):
            self.assertEqual(self.shown(**whose), [('J Logic / K', '09-06 09-13 09-27')])
        for whose in ({'student': 'k'}, {'lecturer': 'M'}, {'course': 'K'}):
            self.assertEqual(self.shown(**whose), [('K', '09-13 09-27')])
        self.assertEqual(self.events()[0]['DESCRIPTION'], 'L, M')

    def test_a_meeting_that_only_one_course_has_is_its_own(self):
        self.solve(JOIN + "; UPDATE courses SET meetings = 2 WHERE course_id = 'K'")
        self.assertEqual([summary for summary, _ in self.shown()], ['J Logic / K', 'K'])

    def test_its_exams_are_one_event_as_long_as_the_longest(self):
        self.solve(JOIN + "; UPDATE courses SET exam_minutes = CASE course_id WHEN 'J' THEN 30 ELSE 45 END",
                   problem='exam')
        [exam] = self.events(lecturer='L')
        self.assertEqual((exam['SUMMARY'], exam['DTEND'].dt.minute), ('Exam: J Logic / K', 45))

    def test_joining_cancels_the_second_event_and_parting_restores_it(self):
        self.solve('SELECT')
        uids = [event['UID'] for event in self.events()]
        self.solve(JOIN)
        self.assertEqual(self.shown(), [('J Logic / K', '09-06 09-13 09-27'), ('K', 'CANCELLED')])
        self.assertEqual([event['UID'] for event in self.events()], uids)
        self.assertEqual([(event['UID'], event.get('STATUS')) for event in self.events(student='k')],
                         [(uids[1], None)])
        self.solve('DELETE FROM relations')
        self.assertEqual(self.shown(), [('J Logic', '09-06 09-13'), ('K', '09-13 09-27')])

    def test_only_what_a_calendar_had_is_cancelled(self):
        self.solve(JOIN)
        self.solve("DELETE FROM registrations WHERE (student_id, course_id) = ('both', 'K')")
        self.assertEqual(self.shown(student='both'), [('J Logic', '09-06 09-13')])
        self.solve("UPDATE registrations SET course_id = 'K'")
        self.assertEqual(self.shown(student='both'), [('K', '09-13 09-27'), ('J Logic', 'CANCELLED')])

    def test_whoever_has_left_gets_cancellations(self):
        self.solve(JOIN)
        self.solve("""DELETE FROM registrations WHERE student_id = 'both';
                      UPDATE courses SET lecturer_id = 'M'""")
        for whose in ({'student': 'both'}, {'lecturer': 'L'}):
            self.assertEqual(self.shown(**whose), [('J Logic / K', 'CANCELLED')])
        for form, options in (('ics', {**TERM, 'student': 'nobody'}), ('csv', {'student': 'both'})):
            self.cursor.execute('SAVEPOINT refused')
            with self.assertRaisesRegex(psycopg2.Error, 'has no student'):
                self.export(self.run_id, form, **options)
            self.cursor.execute('ROLLBACK TO refused')


class Weeks(CalendarCase):
    def teach(self, days, weeks):
        self.solve(f"""INSERT INTO slots SELECT d, d, '09:00', '10:00' FROM unnest('{{{days}}}'::text[]) d;
                       INSERT INTO courses (course_id, weeks) SELECT slot_id, '{{{weeks}}}' FROM slots;
                       INSERT INTO pins (course_id, slot_id) SELECT slot_id, slot_id FROM slots""")

    def test_weeks_after_the_term_draw_a_warning(self):
        self.teach('Mon,Fri', '1,2,4')
        for end, courses in (('2027-09-24', 'Fri, Mon'), ('2027-09-30', 'Fri')):
            self.events(term_end=end)
            [warning] = self.connection.notices
            self.assertRegex(warning, f'WARNING: .*after term_end, of: {courses}\n')

    def test_holidays_and_a_short_first_week_draw_none(self):
        self.teach('Mon,Fri', '1,2,4')
        self.assertEqual(self.shown(term_start='2027-09-08', holidays=['2027-10-01']),
                         [('Fri', '09-10 09-17'), ('Mon', '09-13 09-27')])
        self.assertEqual(self.connection.notices, [])

    def test_a_week_from_sunday(self):
        self.teach('Sun,Thu', '2')
        for start in ('2027-09-03', '2027-09-04', '2027-09-05', '2027-09-06', '2027-09-09'):
            self.assertEqual(self.shown(term_start=start), [('Sun', '09-12'), ('Thu', '09-16')], start)

    def test_a_week_from_saturday_may_start_its_term_on_thursday(self):
        self.teach('Sat,Sun,Thu', '2')
        self.assertEqual(self.shown(term_start='2027-09-09'),
                         [('Sat', '09-11'), ('Sun', '09-12'), ('Thu', '09-16')])

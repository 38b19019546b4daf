"""A calendar that imports each version in turn ends up with what the last one alone would give it."""

import json

import icalendar

from school import SchoolCase

TERM = {'time_zone': 'UTC', 'term_start': '2027-09-06', 'term_end': '2027-12-17'}


class Calendar:
    """As RFC 5546 has it: an event replaces one with its UID only if its SEQUENCE is higher."""

    def __init__(self):
        self.events = {}

    def take(self, text):
        for event in icalendar.Calendar.from_ical(text).walk('VEVENT'):
            known = self.events.get(event['UID'])
            if not known or event['SEQUENCE'] > known['SEQUENCE']:
                self.events[event['UID']] = event
        return self

    def shown(self):
        return sorted((str(event['SUMMARY']), event['DTSTART'].dt, str(event.get('LOCATION')))
                      for event in self.events.values() if event.get('STATUS') != 'CANCELLED')


class Updates(SchoolCase):
    def export(self, name, **options):
        return self.db.value("SELECT gasched_export(%s, 'ics', %s)",
                             self.published(name), json.dumps(options))

    def follow(self, name, changes, selections, **options):
        self.watch(name, params=json.dumps({'work': 20000, 'seed': 1, 'hold_above': 1}))
        calendars = [Calendar() for _ in selections]
        for change in ['SELECT', *changes]:
            self.db.rows(change)
            self.settle()
            for calendar, selection in zip(calendars, selections):
                fresh = self.export(name, **options, **selection, cancellations=False)
                self.assertNotIn('CANCELLED', fresh)
                self.assertEqual(calendar.take(self.export(name, **options, **selection)).shown(),
                                 Calendar().take(fresh).shown(), f'{selection} after {change}')

    def test_courses(self):
        self.follow('autumn', [
            "UPDATE courses SET meetings = 3 WHERE course_id = 'C4'",
            """UPDATE courses SET meetings = 2 WHERE course_id = 'C4';
               INSERT INTO availability (slot_id, level, course_id)
               SELECT slot_id::int, 'no', course_id FROM gasched_timetable
               WHERE (course_id, meeting) = ('C4', 1)""",
            "DELETE FROM registrations WHERE (student_id, course_id) = ('S1', 'C5')",
            "UPDATE courses SET lecturer_id = 'L1' WHERE course_id = 'C4'",
            "DELETE FROM registrations WHERE course_id = 'C6'; DELETE FROM courses WHERE course_id = 'C6'",
            "SELECT gasched_publish(1, 'autumn', force => true)",
            "SELECT gasched_publish(3, 'autumn', force => true)",
            """SELECT gasched_publish(solve('{"seed": 5}'), 'autumn')"""],
            [{}, {'student': 'S1'}, {'lecturer': 'L5'}, {'room': 'R1'}], **TERM)

    def test_only_the_versions_that_have_something_to_cancel_are_read(self):
        self.watch(synchronous=True)
        self.db.rows("DELETE FROM registrations WHERE (student_id, course_id) = ('S1', 'C5')")
        for student in range(6):
            self.db.rows("INSERT INTO registrations VALUES (%s, 'C4')", f'new{student}')
        self.db.rows("BEGIN; SET LOCAL track_functions = 'all'")
        self.assertEqual(self.export('autumn', student='S1', **TERM).count('CANCELLED'), 1)
        self.assertEqual(self.db.value("""SELECT calls FROM pg_stat_xact_user_functions
                                          WHERE funcname = '_gasched_sittings'"""), 2)

    def test_exams_whose_first_day_goes(self):
        self.db.rows("""SELECT gasched_publish(solve('{"problem": "exam"}'), 'exams')""")
        self.follow('exams', ['DELETE FROM slots WHERE day = 1'], [{}, {'student': 'S1'}], time_zone='UTC')

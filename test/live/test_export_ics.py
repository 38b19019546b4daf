"""The ics format, read back by icalendar, with repeats and time zones worked out by dateutil."""

import io
from datetime import date, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import icalendar
from dateutil import rrule, tz

from exports import COURSE, DEFENCE, EXAM, ExportCase

AUTUMN = {'time_zone': 'Europe/Brussels', 'term_start': '2027-09-20', 'term_end': '2027-11-12'}


def events_of(text):
    calendar = icalendar.Calendar.from_ical(text)
    assert not any(part.errors for part in calendar.walk())
    return calendar.walk('VEVENT')


def zone_of(text):
    """The zone as the file itself defines it, not as its name suggests."""
    return tz.tzical(io.StringIO(text[text.index('BEGIN:VTIMEZONE'):text.index('END:VTIMEZONE') + 13])).get()


def starts_of(event):
    first = event['DTSTART'].dt.replace(tzinfo=None)
    rule = event['RRULE'].to_ical().decode() if 'RRULE' in event else 'FREQ=WEEKLY;COUNT=1'
    skipped = {each.dt.replace(tzinfo=None) for each in event['EXDATE'].dts} if 'EXDATE' in event else ()
    return [start for start in rrule.rrulestr(rule, dtstart=first) if start not in skipped]


class IcsTest(ExportCase):
    def days(self, course, **options):
        events = events_of(self.export(COURSE, 'ics', course=course, **{**AUTUMN, **options}))
        return sorted(f'{start:%m-%d}' for event in events for start in starts_of(event))

    def uids(self, run=COURSE, **options):
        return [str(event['UID']) for event in events_of(self.export(run, 'ics', **{**AUTUMN, **options}))]

    def test_weeks(self):
        self.assertEqual(self.days('ODD'), ['09-21', '10-05', '10-19', '11-02'])
        self.assertEqual(self.days('EVEN'), ['09-28', '10-12', '10-26', '11-09'])

    def test_week_1_holds_the_start_of_term(self):
        self.assertEqual(self.days('ODD', term_start='2027-09-22'), ['10-05', '10-19', '11-02'])
        self.assertEqual(self.days('ODD', term_start='2027-09-19'), self.days('ODD'))

    def test_holidays_and_both_ends_of_term(self):
        holidays = ['2027-09-20', ['2027-10-04', '2027-10-18']]
        self.assertEqual(self.days('WEB', holidays=holidays, term_end='2027-11-01'),
                         ['09-27', '10-25', '11-01'])

    def test_a_meeting_outside_the_term_draws_a_warning(self):
        self.assertEqual(self.days('EVEN', term_end='2027-09-24'), [])
        self.assertRegex(self.connection.notices[-1], 'WARNING: .*no day of the term, of: EVEN')

    def test_classes_keep_their_local_time_when_the_clocks_change(self):
        text = self.export(COURSE, 'ics', course='WEB', **AUTUMN)
        hours = [start.replace(tzinfo=zone_of(text)).astimezone(timezone.utc).hour
                 for start in starts_of(events_of(text)[0])]
        self.assertEqual(hours, [8] * 6 + [9] * 2)

    def test_the_file_defines_each_zone_as_the_zone_database_does(self):
        for name in ('America/St_Johns', 'Australia/Lord_Howe', 'Europe/Dublin', 'Asia/Kathmandu', 'UTC'):
            zone = zone_of(self.export(COURSE, 'ics', time_zone=name.lower(), term_start='2023-01-01',
                                       term_end='2023-12-31'))
            for day in range(365):
                moment = datetime(2023, 1, 1, 9) + timedelta(day)
                self.assertEqual(zone.utcoffset(moment), ZoneInfo(name).utcoffset(moment), (name, moment))

    def test_dated_events_need_no_term_and_happen_once(self):
        events = events_of(self.export(EXAM, 'ics', student='year1', time_zone='Europe/London'))
        self.assertEqual([(event['SUMMARY'], event['LOCATION'], len(starts_of(event)),
                           f"{event['DTEND'].dt.astimezone(timezone.utc):%m-%d %H}") for event in events],
                         [('Exam: ALG Algebra', 'R2, R10', 1, '03-24 12'),
                          ('Exam: BIO', 'R2', 1, '03-27 11')])
        [defence] = events_of(self.export(DEFENCE, 'ics', time_zone='UTC'))
        self.assertEqual((defence['SUMMARY'], defence['DESCRIPTION']),
                         ('Defence: D1 s7', 'First Lecturer, L2'))

    def test_an_exam_on_a_weekday_happens_once(self):
        self.cursor.execute('UPDATE _gasched.slots SET date = NULL')
        self.cursor.execute('UPDATE _gasched.assignments SET date = NULL')
        [event] = events_of(self.export(EXAM, 'ics', course='ALG', **AUTUMN))
        self.assertEqual([start.date() for start in starts_of(event)], [date(2027, 9, 24)])

    def test_uids_outlive_a_new_solution(self):
        before = self.uids(holidays=['2027-09-20'])
        self.assertEqual(len(set(before)), 5)
        self.cursor.execute("""
            UPDATE _gasched.runs SET run_id = 906 WHERE run_id = 901;
            UPDATE _gasched.slots SET run_id = 906 WHERE run_id = 901;
            UPDATE _gasched.events SET run_id = 906, name = 'Renamed' WHERE run_id = 901;
            UPDATE _gasched.assignments SET run_id = 906, slot_id = 'tue2', weekday = 2, starts = '10:00',
                ends = '11:00', room_id = 'Hall' WHERE run_id = 901""")
        self.assertEqual(self.uids(906, holidays=['2027-09-20']), before)

    def test_uids_differ_between_terms(self):
        later = {'term_start': '2028-09-18', 'term_end': '2028-11-10'}
        terms = [self.uids(), self.uids(**later), self.uids(term='autumn'), self.uids(term='evening'),
                 self.uids(term='autumn', **later)]
        self.assertEqual(len(set().union(*terms)), 25)
        self.assertEqual(self.uids(term='autumn', term_start='2027-09-13'), terms[2])

    def test_text_stays_text(self):
        name = 'a,b;c\\d\nEND:VEVENT\n' + 'Kalaycı 時間割 📅 ' * 12 + '.'
        self.name_everything(name.replace('\n', '\r\n', 1))
        text = self.export(COURSE, 'ics', title=name, **AUTUMN)
        events = events_of(text)
        self.assertEqual(len(events), 5)
        self.assertEqual((events[0]['SUMMARY'], events[0]['LOCATION'], events[0]['DESCRIPTION']),
                         (f'{name}ALG {name}', name + 'R10', name))
        self.assertIn('SUMMARY:a\\,b\\;c\\\\d\\nEND', text)
        *lines, last = text.split('\r\n')
        self.assertEqual(last, '')
        self.assertEqual(max(len(line.encode()) for line in lines), 75)
        self.assertNotRegex(''.join(lines), '[\x00-\x1f]')

"""gasched_occurrences and the calendar follow term_days, and agree with each other and with a plain count."""

import json
from collections import Counter
from datetime import date, datetime, timedelta

from dateutil.rrule import rrulestr
from icalendar import Calendar

from school import SchoolCase

ZONE = {'time_zone': 'Europe/Brussels'}
MONDAY = date(2027, 10, 4)

# A date's week and weekday. The first day runs as Friday, the third calendar week is a recess, the
# clocks change after the fourth, and a Saturday makes up for a Tuesday of week 1.
DAYS = {MONDAY + timedelta(7 * passed + day): (week, day + 1)
        for week, passed in enumerate((0, 1, 3, 4), 1) for day in range(5)}
del DAYS[date(2027, 10, 5)], DAYS[date(2027, 10, 11)]
DAYS.update({MONDAY: (1, 5), date(2027, 10, 13): (2, 1), date(2027, 11, 6): (1, 2)})


def held(text):
    """Each date, time, course and room of a calendar, with its repeats worked out by dateutil."""
    found = Counter()
    for event in Calendar.from_ical(text).walk('VEVENT'):
        if event.get('STATUS') == 'CANCELLED':
            continue
        first, last = (event[key].dt.replace(tzinfo=None) for key in ('DTSTART', 'DTEND'))
        rule = event['RRULE'].to_ical().decode() if 'RRULE' in event else 'FREQ=DAILY;COUNT=1'
        starts = rrulestr(rule, dtstart=first, forceset=True)
        for key, change in (('RDATE', starts.rdate), ('EXDATE', starts.exdate)):
            for moment in event[key].dts if key in event else ():
                assert moment.dt.replace(tzinfo=None) >= first
                change(moment.dt.replace(tzinfo=None))
        names = event['SUMMARY'].removeprefix('Exam: ').removeprefix('Defence: ').split(' / ')
        found.update((start, start + (last - first), name.split()[0], room) for start in starts
                     for name in names for room in event.get('LOCATION', '').split(', '))
    return found


def counted(rows):
    return Counter((datetime.combine(day, starts), datetime.combine(day, ends), event, room or '')
                   for day, starts, ends, event, room in rows)


class TermDays(SchoolCase):
    def add_days(self, schema):
        self.db.rows(f'CREATE TABLE IF NOT EXISTS {schema}.term_days (date date, week integer, runs_as text)')
        for day, (week, weekday) in DAYS.items():
            self.db.rows(f'INSERT INTO {schema}.term_days VALUES (%s, %s, %s)', day,
                         week if day.isoweekday() == 6 else None,
                         weekday if weekday != day.isoweekday() else None)

    def solve(self, **params):
        return self.db.value('SELECT min(run_id) FROM gasched_run(%s)',
                             json.dumps({'seed': 1, 'work': 20000, 'workers': 1, **params}))

    def export(self, run, **options):
        return self.db.value("SELECT gasched_export(%s, 'ics', %s)", run, json.dumps({**ZONE, **options}))

    def occurrences(self, run):
        return counted(self.db.rows("""SELECT date, starts, ends, COALESCE(course_id, defence_id), room_id
                                       FROM gasched_occurrences WHERE run_id = %s""", run))

    def check(self, run, days):
        rows = self.db.rows("""SELECT weekday, weeks, starts, ends, course_id, room_id
                               FROM gasched_assignments WHERE run_id = %s""", run)
        expected = counted((day, *rest) for weekday, weeks, *rest in rows
                           for day, (week, runs_as) in days.items()
                           if runs_as == weekday and (not weeks or week in weeks))
        self.assertGreater(len(expected), len(rows))
        self.assertEqual(self.occurrences(run), expected)
        self.assertEqual(held(self.export(run)), expected)
        return expected

    def test_patterns_weeks_joint_classes_and_several_rooms(self):
        self.db.rows("""
            SELECT gasched_create_tables('u');
            INSERT INTO u.slots SELECT d, d, '09:00', '10:00' FROM generate_series(1, 5) d;
            INSERT INTO u.rooms SELECT 'R' || n, 50 FROM generate_series(1, 4) n;
            INSERT INTO u.time_patterns VALUES ('P', 'MWF', '11:00', '11:50');
            INSERT INTO u.courses (course_id, meetings, weeks, pattern_id, room_count, needs_room, needs_time)
            VALUES
                ('DAILY', 5, NULL, NULL, 1, false, true), ('FIRST', 5, '{1}', NULL, 1, true, true),
                ('J', 2, '{2,4}', NULL, 1, true, true), ('K', 2, '{2,4}', NULL, 1, true, true),
                ('TWO', NULL, '{2,3}', 'P', 2, true, true), ('WEB', NULL, NULL, NULL, 1, true, false);
            INSERT INTO u.relations VALUES ('J', 'K', 'same_time'), ('J', 'K', 'same_room')""")
        self.add_days('u')
        run = self.solve(schema='u')
        expected = self.check(run, DAYS)
        self.assertEqual(sum(course == 'TWO' for _, _, course, _ in expected), 10)

        # The options take days away, and count no weeks of their own.
        narrowed = self.export(run, term_start='2027-10-12', term_end='2027-11-04', holidays=['2027-10-13'])
        self.assertEqual(set(held(narrowed)), {row for row in expected if row[0].date() != date(2027, 10, 13)
                                               and date(2027, 10, 12) <= row[0].date() <= date(2027, 11, 4)})

    def test_exams_and_defences_have_their_own_dates(self):
        for problem in ('exam', 'defence'):
            run = self.solve(**self.db.value('SELECT gasched_example(%s, %s)', problem, problem))
            found = self.occurrences(run)
            self.assertEqual(sum(found.values()),
                             self.db.value('SELECT count(*) FROM gasched_assignments WHERE run_id = %s', run))
            self.assertEqual(held(self.export(run)), found)
        self.assertEqual(self.occurrences(self.published()), Counter())

    def publish_term(self):
        self.add_days('public')
        self.db.rows('ALTER TABLE courses ADD IF NOT EXISTS weeks integer[]')
        self.db.rows("UPDATE courses SET weeks = '{4}' WHERE course_id = 'C4'")
        self.db.rows("SELECT gasched_publish(solve(), 'term')")

    def statuses(self):
        events = Calendar.from_ical(self.export(self.published('term'))).walk('VEVENT')
        return {event['UID']: (event['SUMMARY'].split()[0], event.get('STATUS')) for event in events}

    def test_a_watch_publishes_new_days_under_the_same_uids(self):
        self.publish_term()
        first, before = self.published('term'), self.statuses()
        self.watch('term', synchronous=True)
        self.db.rows("DELETE FROM term_days WHERE date = '2027-10-04'")
        days = {day: meaning for day, meaning in DAYS.items() if day != MONDAY}
        self.check(self.published('term'), days)
        self.check(first, DAYS)
        self.assertEqual(self.statuses(), before)
        self.assertEqual(self.db.rows('SELECT change, old_date, old_weekday, old_weeks, new_date, new_weeks '
                                      'FROM gasched_diff(%s, %s)', first, self.published('term')),
                         [('term_day', MONDAY, 5, [1], None, None)])

        self.add_clash(name='term')
        self.check(self.published('term'), days)
        self.assertEqual(self.statuses(), before)

        self.db.rows("DELETE FROM term_days WHERE date BETWEEN '2027-11-01' AND '2027-11-05'")
        self.assertEqual(self.statuses(), {uid: (course, 'CANCELLED' if course == 'C4' else None)
                                           for uid, (course, _) in before.items()})

    def test_a_watch_that_drafts_offers_new_days(self):
        self.publish_term()
        self.watch('term', synchronous=True, draft=True)
        self.db.rows("UPDATE term_days SET runs_as = 'Mon' WHERE date = '2027-10-07'")
        self.assertEqual(self.outcomes('term')[-1], 'draft')

    def test_a_watch_notices_days_that_changed_before_it(self):
        self.publish_term()
        self.db.rows("DELETE FROM term_days WHERE date = '2027-10-04'")
        self.watch('term')
        self.settle()
        self.check(self.published('term'), {day: meaning for day, meaning in DAYS.items() if day != MONDAY})

    def test_a_reader_has_the_dates_of_the_published_version_alone(self):
        self.publish_term()
        role = self.create_role()
        reader = self.connect(role)
        query = "SELECT date, starts, ends, course_id, room_id FROM gasched_timetable_occurrences"
        self.assertEqual(reader.rows(query), [])
        self.db.rows("SELECT gasched_grant('term', %s), solve()", role)
        self.assertEqual(counted(reader.rows(query)), self.check(self.published('term'), DAYS))
        self.assertEqual(reader.rows('SELECT run_id FROM gasched_occurrences '
                                     'UNION ALL SELECT run_id FROM gasched_run_term_days'), [])

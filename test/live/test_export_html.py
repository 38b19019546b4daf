"""The html format, in headless Chromium. All tests share one browser, as it takes long to start."""

import json
import os
import re
import shutil
import subprocess
import sys
import unittest

from exports import COURSE, DEFENCE, EXAM, FIXTURES, LARGE, OFFICE, TEACHING, ExportCase

TOP = FIXTURES.parent.parent
sys.path.append(str(TOP / 'test'))
from browser import CHROMIUM, DESKTOP, PHONE, Browser  # noqa: E402

AXE_VERSION = '4.14.1'
TERM = """
    INSERT INTO _gasched.term_days (run_id, date, week, runs_as)
    SELECT 901, date '2027-09-06' + 7 * week + day, week + 1, day + 1
    FROM generate_series(0, 2) week, generate_series(0, 4) day WHERE (week, day) <> (1, 0);
    UPDATE _gasched.term_days SET runs_as = 1 WHERE date = '2027-09-15';
    UPDATE _gasched.rooms SET name = 'Salle Émile' WHERE room_id = 'R10';
    UPDATE _gasched.events SET department = 'Maths' WHERE course_id IN ('ALG', 'ODD')"""
EARLIER_VERSION = """
    INSERT INTO _gasched.runs (run_id, problem, status, hard_violations, soft_cost, params, owner)
    VALUES (900, 'course', 'feasible', 0, 0, '{}', current_user);
    INSERT INTO _gasched.assignments
    SELECT 900, replace(course_id, 'WEB', 'OLD'), defence_id, meeting, slot_id, weekday, date, starts, ends,
           CASE course_id WHEN 'ODD' THEN 'Hall' ELSE room_id END, seats, lecturer_ids, weeks
    FROM _gasched.assignments WHERE run_id = 901;
    SELECT gasched_publish(900, 'autumn', force => true), gasched_publish(901, 'autumn', force => true)"""


def axe_source():
    folder = TOP / 'build' / f'axe-{AXE_VERSION}'
    file = folder / 'node_modules/axe-core/axe.min.js'
    if not file.exists() and shutil.which('npm'):
        subprocess.run(['npm', 'install', '--no-audit', '--no-fund', '--ignore-scripts', '--fetch-retries=0',
                        '--prefix', folder, f'axe-core@{AXE_VERSION}'], capture_output=True, check=False)
    if not file.exists() and not os.environ.get('CI'):
        raise unittest.SkipTest('npm cannot fetch axe-core')
    return file.read_text(encoding='utf-8')


class SourceTest(ExportCase):
    def test_one_page_holds_nothing_of_others_or_of_the_search(self):
        self.cursor.execute(EARLIER_VERSION)
        others = r'\b(s8|s9|year1|asks|OLD|autumn|memetic|feasible)\b|violation|cost|polyline|student_clash'
        self.assertGreaterEqual(len(set(re.findall(others, self.export(COURSE, 'html')))), 7)
        for options, absent in (({'student': 's7'}, 'ODD|EVEN|R2|Hall|L2|L3'), ({'course': 'ALG'}, 's7|WEB'),
                                ({'lecturer': 'L2'}, 's7|ALG|L3|R10'), ({'room': 'R2'}, 's7|ALG|Hall')):
            with self.subTest(options):
                page = self.export(COURSE, 'html', **options)
                self.assertNotRegex(page, re.compile(others, re.IGNORECASE))
                self.assertNotRegex(page, rf'\b({absent})\b')

    def test_only_the_planner_and_the_lecturer_see_a_load(self):
        pages = [self.export(TEACHING, 'html', **options)
                 for options in ({}, {'lecturer': 'L1'}, {'course': 'ALG'}, {'audience': 'public'})]
        self.assertEqual(['"load": 4' in page for page in pages], [True, True, False, False])

    def test_the_public_page_has_cohorts_but_no_student_and_no_accommodation(self):
        self.load('exam_office.sql')
        page = self.export(COURSE, 'html', audience='public')
        self.assertIn('year1', page)
        self.assertNotRegex(page, r'\b(s7|s8|s9)\b|(?i:violation)')
        self.assertNotIn('s7', self.export(DEFENCE, 'html', audience='public').split('<body>')[1])
        self.cursor.execute("""
            INSERT INTO _gasched.assignments (run_id, course_id, meeting, slot_id, weekday, date, starts,
                                              ends, room_id, seats)
            VALUES (920, 'K', 1, 'm3', 1, '2028-01-10', '15:30', '18:00', 'Quiet', 0)""")
        page = self.export(OFFICE, 'html', audience='public')
        self.assertNotRegex(page, r'\b(amy|bob|shy|slow|kim|Ida|Invigilation)\b|11:30|16:45')
        self.assertEqual(page.count('Quiet'), 1, 'it is only in the list of rooms')

    def test_changes_are_only_those_since_a_run_of_the_caller(self):
        self.cursor.execute("""
            CREATE ROLE page_clerk; UPDATE _gasched.runs SET owner = 'page_clerk' WHERE run_id = 901;
            INSERT INTO _gasched.runs (run_id, problem, status, hard_violations, params, owner)
            VALUES (900, 'course', 'feasible', 0, '{}', current_user);
            UPDATE _gasched.runs SET params = '{"baseline": 900}' WHERE run_id = 901""")
        self.assertIn('its baseline, run 900', self.export(COURSE, 'html'))
        self.cursor.execute('SET LOCAL ROLE page_clerk')
        self.assertNotIn('run 900', self.export(COURSE, 'html'))
        self.assertIn('"since": "run 901"', self.export(COURSE, 'html', since=COURSE))
        with self.assertRaisesRegex(Exception, 'run 900 does not exist'):
            self.export(COURSE, 'html', since=900)


@unittest.skipUnless(CHROMIUM, 'needs chromium')
class BrowserTest(ExportCase):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)
        cls.browser.send('Emulation.setTimezoneOverride', timezoneId='America/Los_Angeles')
        cls.browser.send('Page.addScriptToEvaluateOnNewDocument', source='Date.now = () => 0')

    def tearDown(self):
        self.check_page()
        self.browser.resize(DESKTOP)

    def check_page(self):
        self.assertEqual(self.browser.errors(), [])
        self.assertLessEqual(len(self.browser.seen('Network.requestWillBeSent')), 1)

    def show(self, run, address='', **options):
        self.check_page()
        self.browser.open(self.export(run, 'html', **options), address)

    def each(self, selector, expression='each.textContent', address=None):
        if address:
            self.browser.value(f"""new Promise((done) => {{
                addEventListener("hashchange", done, {{ once: true }});
                location.hash = {json.dumps(address)}; }})""")
        return self.browser.value(
            f'[...document.querySelectorAll({json.dumps(selector)})].map((each) => {expression})')

    def ids(self, address=None):
        return self.each('.meeting b', address=address)

    def boxes(self, address=None):
        return self.each('.meeting', address=address)

    def click(self, selector, text=''):
        self.browser.value(f"""[...document.querySelectorAll({json.dumps(selector)})]
            .find((each) => each.textContent.includes({json.dumps(text)})).click()""")
        self.browser.settle()

    def focused(self):
        return self.browser.value('document.activeElement.id || document.activeElement.textContent')

    def drawn_times(self):
        """Each box's start and end, read off the axis by where it is on the screen."""
        return self.each('li:has(.meeting):is(.calendar *, .board *)', """{
            const axis = each.closest(".calendar, .board").querySelector(".axis");
            const [from, to] = each.closest(".board") ? ["left", "right"] : ["top", "bottom"];
            const [box, all] = [each, each.parentNode].map((element) => element.getBoundingClientRect());
            const hours = (edge) => parseInt(axis.textContent)
                + axis.children.length * (box[edge] - all[from]) / (all[to] - all[from]);
            return [each.querySelector("b").textContent,
                    ...[from, to].map((edge) => 5 * Math.round(12 * hours(edge)))]; }""")

    def assert_no_box_covers_another(self):
        places = self.each('li .meeting', 'each.getBoundingClientRect().toJSON()')
        self.assertEqual([(a, b) for n, a in enumerate(places) for b in places[:n]
                          if a['left'] < b['right'] and b['left'] < a['right']
                          and a['top'] < b['bottom'] and b['top'] < a['bottom']], [])

    def test_each_owner_has_a_link(self):
        self.cursor.execute(TERM)
        self.show(COURSE, '#/room=R10')
        self.assertEqual(self.each('h2'), ['Salle Émile R10'])
        self.assertEqual(self.boxes()[1], 'ALG Algebra 08:30–09:45 Salle Émile (R10) First Lecturer')
        self.assertEqual(self.each('.cards a', 'each.hash', '#/room'),
                         ['#/room=Hall', '#/room=R2', '#/room=R10'])
        for address, expected in (('#/all', 'ALG WEB EVEN ODD ALG'), ('#/lecturer=L2', 'EVEN ODD'),
                                  ('#/student=s7', 'ALG WEB ALG'), ('#/student=asks', 'EVEN'),
                                  ('#/department=Maths', 'ALG ODD ALG'), ('#/subject=LAB', 'EVEN ODD'),
                                  ('#/course=WEB', 'WEB'), ('#/together=ODD%20lab', 'ODD')):
            self.assertEqual(self.ids(address), expected.split(), address)
        self.assertEqual(self.each('.notice', address='#/room=R3'), ['This timetable has no room R3.'])
        self.assertEqual(self.each('.cards a', 'each.hash', '#/find=emile'), ['#/room=R10'])

    def test_the_weeks_have_the_dates_of_the_occurrences(self):
        self.cursor.execute(TERM)
        self.show(COURSE, audience='public')
        self.assertEqual(self.each('option'), ['All weeks', 'Week 1: 6–10 Sep 2027', 'Week 2: 13–17 Sep 2027',
                                               'Week 3: 20–24 Sep 2027'])
        self.cursor.execute("""SELECT ARRAY[to_char(date, 'FMDD Mon'), course_id]
                               FROM gasched_occurrences WHERE run_id = 901""")
        drawn = [pair for week in self.each('option', 'each.value')[1:] for pair in self.each(
            '.meeting b', '[each.closest("ol").previousSibling.firstElementChild, each]'
            '.map((part) => part.textContent)', f'#/all&week={week}')]
        self.assertCountEqual(drawn, [pair for pair, in self.cursor])
        self.browser.value('Date.now = () => Date.parse("2027-09-15T02:00Z")')
        self.assertEqual(self.each('h3', address='#/all')[:3], [
            'Monday 13 Sep No teaching', 'Tuesday 14 Sep today', "Wednesday 15 Sep Monday's timetable"])

    def test_weeks_without_dates_and_a_week_from_friday(self):
        self.cursor.execute("""UPDATE _gasched.runs SET params = '{"week_starts": "friday"}'""")
        self.show(COURSE, '#/all&week=4', room='R2')
        self.assertEqual((self.ids(), self.each('h3')), (['EVEN'], ['Friday', 'Monday', 'Tuesday']))
        self.show(EXAM)
        self.assertEqual(self.each('.week > p'), ['24–27 Mar 2028'])

    def test_meetings_stand_at_their_true_times(self):
        self.cursor.execute("""
            SELECT min(run_id) FROM gasched_run(gasched_example('sections', 'faculty')
                                                || '{"seed": 1, "work": 20000, "workers": 1}')""")
        [run] = self.cursor.fetchone()
        times = """SELECT course_id, (date_part('epoch', starts) / 60)::int,
                          (date_part('epoch', ends) / 60)::int FROM gasched_assignments WHERE run_id = %s"""
        layouts = []
        for change in ('SELECT', "UPDATE _gasched.assignments SET starts = '9:05', ends = '17:10'"):
            self.cursor.execute(change)
            self.show(run)
            self.cursor.execute(times, (run,))
            self.assertCountEqual(self.drawn_times(), map(list, self.cursor))
            self.assert_no_box_covers_another()
            self.assertEqual(self.each('.boxes b'), ['ETHICS-1'])
            layouts.append(self.each('.calendar, .board', 'each.className')[0])
            self.cursor.execute("""SELECT ARRAY[room_id, round(100.0 * slots_used / slots) || '%%']
                                   FROM gasched_room_use WHERE run_id = %s""", (run,))
            self.assertCountEqual(
                self.each('.rooms tbody tr', '[each.firstChild.textContent, each.lastChild.textContent]',
                          '#/use'), [row for row, in self.cursor])
        self.assertEqual(layouts, ['calendar', 'board'])

    def test_seats_and_duties(self):
        self.load('exam_office.sql')
        self.show(OFFICE)
        self.assertEqual(self.boxes('#/room=Quiet')[1],
                         'J 15:30–16:45 Quiet 1 seat · accommodations Invigilated by I2')
        slow, duties = self.boxes('#/student=slow'), self.boxes('#/lecturer=I1')
        self.assertEqual(slow, ['LAW Law, paper 1 09:00–11:30 Hall', 'LAW Law, paper 2 15:30–18:00 R2'])
        self.assertEqual((len(duties), duties[0]), (4, 'Invigilation: LAW 09:00–11:30 Hall Ida'))
        self.assertEqual(len(self.boxes('#/duties')), 8)
        self.assertIn('J / K 15:30–16:30 Hall', self.boxes('#/room=Hall')[1])
        self.boxes('#/course=LAW')
        self.click('.meeting', 'paper 2')
        self.assertEqual(self.each('dialog tbody tr', '[...each.cells].map((cell) => cell.textContent)'), [
            ['Hall', '2', 'amy to bob', '18:00', 'Ida I1'], ['R2', '2', 'shy to slow', '18:00', 'I2']])
        self.show(OFFICE, student='slow')
        self.assertEqual(self.boxes(), slow)
        self.show(OFFICE, lecturer='I1')
        self.assertEqual(self.boxes(), duties)

    def test_the_other_problems(self):
        self.show(EXAM, '#/room=R10')  # without seats, as 0.1.0 stored it
        self.assertEqual(self.boxes(), ['ALG Algebra 09:00–12:00 R10 25 seats'])
        self.show(TEACHING)
        self.assertEqual(self.each('tbody tr'),
                         ['First Lecturer L14 (0 to 8)ALG AlgebraGEO Geometry', 'L20', 'L30'])
        self.show(DEFENCE, view='lecturer')
        self.click('.cards a', 'L2')
        self.assertEqual(self.boxes(), ['D1 s7 14:00–15:00 R2 First Lecturer, L2'])
        self.show(COURSE, room='Hall')
        self.assertEqual(self.each('.notice'), ['Nothing is scheduled.'])

    def test_the_planner_gets_from_violations_and_changes_to_meetings(self):
        self.cursor.execute(EARLIER_VERSION)
        self.show(COURSE)
        self.assertEqual(self.each('.sign', '[each.nextSibling.textContent, each.ariaLabel]'), [
            ['ALG', 'breaks a hard rule'], ['WEB', 'breaks a hard rule'], ['ODD', 'has changed']])
        self.assertEqual(self.each('summary b', address='#/violations'),
                         ['student_clash', 'unmet_requests', 'small_class'])
        self.assertEqual(len(self.each('svg polyline')), 3)
        self.click('a', 's7 has ALG and WEB at once')
        self.assertEqual(self.drawn_times(), [['ALG', 540, 660], ['WEB', 600, 660]])
        self.click('.meeting', 'WEB')
        self.assertEqual(len(self.each('.remarks a')), 4)
        self.assertEqual(self.each('.heading p', address='#/changes'),
                         ['4 since version 1 of "autumn" (run 900)'])
        self.assertEqual(self.each('summary b'), ['Another room', 'Added', 'Removed', 'Other students'])
        self.assertEqual(self.each('details:first-of-type td b'), ['Hall', 'R2'])

    def test_text_stays_text(self):
        text = '</script></noscript></title><!--<u id="x">&amp; %s \'\\u003c é\u2028#a=b&c שלום'
        self.name_everything(text)
        self.cursor.execute("""
            UPDATE _gasched.rooms SET name = %(t)s;
            UPDATE _gasched.events SET department = '__proto__', subject_id = %(t)s,
                student_ids = array_replace(student_ids, 's8', '__proto__')""", {'t': text})
        page = self.export(COURSE, 'html', title=text)
        self.assertNotIn('<u ', page)
        self.assertIn("default-src 'none'", page)
        self.browser.open(page)
        self.assertEqual(self.each('h1') + self.each('.cause, .violations a', address='#/violations'),
                         [text] * 6)
        for kind in ('student', 'lecturer', 'room', 'course', 'subject'):
            link = self.each('.cards a:has(bdi)', 'each.hash', f'#/{kind}')[-1]
            self.assertIn(text, self.each('h2 bdi', address=link)[0])
            self.assertTrue(self.ids(), kind)
        self.assertEqual(self.ids('#/student=__proto__'), [text + 'WEB'])
        self.assertEqual(len(self.ids('#/department=__proto__')), 5)
        self.assertEqual(self.each('h2', address='#/lecturer=constructor'), ['Not found'])

    def test_by_keyboard(self):
        self.cursor.execute(TERM)
        self.show(COURSE)
        self.browser.press('Tab', 'Enter')
        self.assertEqual(self.focused(), 'Overview')
        self.browser.press('Tab', 'Tab', 'ArrowDown', 'ArrowDown')
        self.assertEqual((self.focused(), self.browser.value('location.hash')),
                         ('week', '#/all&week=2027-09-13'))
        self.browser.press('Tab', 'Tab', 'Tab', 'Tab', 'Enter')
        self.assertEqual(self.each('dialog[open] h2'), ['EVEN'])
        self.browser.press('Escape')
        self.assertRegex(self.focused(), '^EVEN')
        self.browser.press('Enter', 'Tab', 'Enter')
        self.assertEqual((self.focused(), self.ids(), self.each('dialog[open]')), ('R2', ['EVEN'], []))
        self.browser.value('document.querySelector("input").focus()')
        self.browser.press('first', ' lect')
        self.assertEqual((self.focused(), self.each('[role=status]')), ('search', ['1 result']))
        self.browser.press('Enter')
        self.assertEqual(self.focused(), 'First Lecturer L1')

    def test_axe_finds_nothing_and_a_phone_needs_no_sideways_scrolling(self):
        axe = axe_source()
        self.cursor.execute(TERM + ';' + EARLIER_VERSION + """;
            INSERT INTO _gasched.assignments
                (run_id, course_id, meeting, weekday, starts, ends, room_id, weeks)
            SELECT 901, 'EVEN', n, 5, '9:00', '10:00', 'Hall', '{3}' FROM generate_series(2, 14) n""")

        def check(name):
            self.assertEqual(self.browser.value("""
                axe.run({ resultTypes: ["violations"], rules: { "target-size": { enabled: true } } }).then(
                    ({ violations }) => violations.map(({ id, nodes }) => [id, nodes[0].html]))"""), [], name)
            self.assertTrue(self.browser.value('document.documentElement.scrollWidth <= innerWidth'), name)

        self.show(COURSE)
        self.browser.value(axe)
        for address in ('#/find=l', '#/violations', '#/use', '#/changes', '#/all&week=all',
                        '#/all&week=2027-09-13'):
            self.browser.go(address)
            check(address)
        self.click('.meeting', 'ALG')
        check('the dialog')
        self.browser.resize(PHONE)
        for address in ('#/use', '#/student=s7'):
            self.browser.go(address)
            check(address)
        self.assertEqual(self.each('.agenda b'), ['ALG', 'WEB', 'ALG'])
        self.browser.value('document.querySelector("main").append(document.createElement("button"))')
        self.assertEqual(self.browser.value(
            'axe.run({ runOnly: ["button-name"] }).then((found) => found.violations.length)'), 1)

    def test_print(self):
        def n_pages():
            return len(re.findall(rb'/Type /Page\b', self.browser.printed()))

        self.show(COURSE, '#/student=s7')
        self.assertEqual(n_pages(), 1)
        self.each('h2', address='#/student')
        self.browser.value('print = () => {}')
        self.click('button', 'Print a page for each (4)')
        self.assertEqual((n_pages(), self.each('.handouts')), (4, []))

    def test_a_large_run_shows_a_day_and_a_screenful_at_a_time(self):
        self.cursor.execute('ANALYZE')  # so that the planner takes the new run for a tiny one
        self.load('large_run.sql')
        page = self.export(LARGE, 'html')
        self.assertLess(len(page), 3_000_000)
        self.browser.open(page, '#/all&day=2')
        self.assertEqual((self.each('h3'), len(self.each('h4'))), (['Tuesday'], 12))
        self.browser.value('dispatchEvent(new Event("beforeprint"))')
        self.assertEqual(len(self.ids()), 1000)
        self.assertEqual(self.each('.cards a', 'each.hash', '#/student&find=s3999')[:2],
                         ['#/student=S3999', '#/student=S39990'])
        self.each('h2', address='#/violations')
        self.click('summary')
        self.click('.more')
        self.assertEqual((len(self.each('tbody tr')), self.each('details p')),
                         (125, ['19,800 more are in gasched_violations.']))

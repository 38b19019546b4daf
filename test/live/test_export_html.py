"""The html format, in headless Chromium."""

import html
import json
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from exports import COURSE, DEFENCE, EXAM, LARGE, OFFICE, TEACHING, ExportCase

HELPERS = """
const all = (selector) => [...document.querySelectorAll(selector)];
const texts = (selector) => all(selector).map((each) => each.textContent);
const click = (label) => all("button").find((each) => each.textContent === label).click();
const find = (text) => { all("input")[0].value = text; all("input")[0].dispatchEvent(new Event("input")); };
"""


def rendered(page):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, 'page.html').write_text(page, encoding='utf-8')
        return subprocess.run(
            ['chromium', '--headless', '--no-sandbox', '--disable-gpu', '--disable-background-networking',
             '--host-resolver-rules=MAP * ~NOTFOUND', f'--user-data-dir={folder}', '--dump-dom',
             f'file://{folder}/page.html'],
            check=True, capture_output=True, encoding='utf-8', timeout=120).stdout


def probe(*steps):
    """For each page and script, what the script returns once the page has drawn itself."""
    frames = []
    for number, (page, script) in enumerate(steps):
        page = re.sub(r'<meta http-equiv[^>]*>', '', page)  # which rightly forbids this script
        page += f'<script>{{{HELPERS} parent.found[{number}] = (() => {{{script}}})();}}</script>'
        frames.append(f'<iframe srcdoc="{html.escape(page)}"></iframe>')
    document = rendered('<meta charset="utf-8"><script>found = []; onload = () => '
                        '{ document.body.textContent = JSON.stringify(found); };</script>' + ''.join(frames))
    return json.loads(html.unescape(re.search('<body>(.*)</body>', document, re.DOTALL)[1]))


@unittest.skipUnless(shutil.which('chromium'), 'needs chromium')
class HtmlTest(ExportCase):
    def test_patterns_stand_in_hours_and_a_class_without_a_time_below(self):
        self.cursor.execute("""
            SELECT min(run_id), count(*) FROM gasched_run(gasched_example('sections', 'faculty')
                                                          || '{"seed": 1, "work": 50000, "workers": 1}')""")
        run, meetings = self.cursor.fetchone()
        [whole, own] = probe(
            (self.export(run, 'html'), 'return [all(".week .event").length, texts(".timeless .event b")];'),
            (self.export(run, 'html', course='CHEM-A1'), """
                const cell = all(".event")[0].closest("td");
                const hour = cell.parentNode.firstChild.textContent.slice(0, 2);
                return [texts(".event span")[0], hour, cell.rowSpan];"""))
        self.assertEqual(whole, [meetings, ['ETHICS-1']])
        self.assertIn(own, [['09:00-11:50 \u00b7 Lab', '09', 3], ['13:30-16:20 \u00b7 Lab', '13', 4]])

    def test_seats_and_duties(self):
        self.load('exam_office.sql')
        whole = self.export(OFFICE, 'html')
        shown = 'return all(".event").map((each) => each.innerText.replace(/\\s+/g, " "));'
        room, slow, own, lecturer, duties = probe(
            (whole, 'click("By room"); click("Quiet");' + shown),
            (whole, 'click("By cohort or student"); click("slow");' + shown),
            (self.export(OFFICE, 'html', student='slow'), shown),
            (whole, 'click("By lecturer"); click("Ida");' + shown),
            (self.export(OFFICE, 'html', lecturer='I1'), shown))
        self.assertEqual(room[1], 'J 15:30-16:45 \u00b7 Quiet 1 seat \u00b7 apart Invigilated by I2')
        self.assertEqual(slow, ['LAW Law, paper 1 09:00-11:30 \u00b7 Hall', 'LAW Law, paper 2 R2'])
        self.assertEqual(own, slow)
        self.assertEqual((len(duties), duties[0]), (4, 'Invigilation: LAW 09:00-11:30 \u00b7 Hall Ida'))
        self.assertEqual(lecturer, duties)

    def test_a_course_run_by_room_lecturer_and_cohort(self):
        [seen] = probe((self.export(COURSE, 'html'), """
            const seen = {whole: texts(".event b"), broken: texts(".broken b"), rules: texts("summary b"),
                          curves: all("svg polyline").length};
            find("odd lab"); seen.found = texts(".event b");
            click("By room"); seen.rooms = texts("aside button");
            click("R10"); seen.spans = all("td:has(.event)").map((cell) => cell.rowSpan);
            click("By lecturer"); click("L2"); seen.lecturer = texts(".event b");
            click("By cohort or student"); click("s7"); seen.clash = texts("td[rowspan='2'] .event b");
            click("asks"); seen.enrolled = texts(".event b");
            window.print = () => { seen.printed = all(".sheet").length; };
            click("Print all 4");
            return seen;"""))
        self.assertEqual(seen, {
            'whole': ['ALG', 'EVEN', 'ODD', 'ALG', 'WEB'], 'broken': ['ALG', 'WEB'], 'curves': 3,
            'rules': ['student_clash', 'unmet_requests', 'small_class'], 'found': ['ODD'],
            'rooms': ['Hall', 'R2', 'R10'], 'spans': [2, 1], 'lecturer': ['EVEN', 'ODD'],
            'clash': ['ALG', 'WEB'], 'enrolled': ['EVEN'], 'printed': 4})

    def test_the_other_problems_and_single_weeks(self):
        self.assertEqual(probe(
            (self.export(EXAM, 'html'), 'return texts(".week th[scope=col]")'),
            (self.export(TEACHING, 'html'), 'return texts("tbody tr")'),
            (self.export(DEFENCE, 'html', view='lecturer'), 'return texts(".event span")'),
            (self.export(COURSE, 'html', room='R2'), 'return texts(".event b")'),
            (self.export(COURSE, 'html', room='Hall'), 'return texts("main")'),
        ), [['Fri 2028-03-24', 'Mon 2028-03-27'],
            ['L1 First Lecturer4 (0 to 8)ALG AlgebraGEO Geometry', 'L20', 'L30'],
            ['R2', 'First Lecturer, L2'], ['EVEN', 'ODD'], ['Nothing is scheduled.']])

    def test_one_page_names_no_other_student(self):
        self.assertIn('s7 has ALG and WEB at once', self.export(COURSE, 'html', student='s7'))
        for options in ({'student': 'asks'}, {'course': 'ALG'}, {'lecturer': 'L1'}):
            self.assertNotRegex(self.export(COURSE, 'html', **options), r'\b(s7|s8|s9|year1)\b')

    def test_one_page_names_no_broken_event_of_others(self):
        self.assertNotIn('WEB', self.export(COURSE, 'html', student='asks'))
        self.assertIn('"broken": [{"id": "WEB", "slot": "mon2"}]', self.export(COURSE, 'html', student='s8'))

    def test_text_stays_text(self):
        text = '</script></noscript></title><!--<u id="x">&amp; %s \\u003c é'
        self.name_everything(text)
        page = self.export(COURSE, 'html', title=text)
        self.assertNotIn('<u ', page)
        [seen] = probe((page, """
            const seen = [document.title, texts("h1")[0], texts(".cause")[0], texts("details td")[0]];
            click("By lecturer"); find("script");
            seen.push(texts("aside button")[0], texts(".event span")[1]);
            return [seen, all("u").length];"""))
        self.assertEqual(seen, [[text] * 6, 0])

    def test_5000_meetings_are_drawn_under_the_pages_own_policy(self):
        self.cursor.execute('ANALYZE')  # so that the planner takes the new run for a tiny one
        self.load('large_run.sql')
        page = self.export(LARGE, 'html')
        self.assertLess(len(page), 5_000_000)
        self.assertIn('19800 more are in gasched_violations', page)
        self.assertEqual(rendered(page).count('<div class="event brief"'), 5000)

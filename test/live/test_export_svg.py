"""The svg format, read back by an XML parser."""

from xml.etree import ElementTree

from exports import COURSE, DEFENCE, EXAM, TEACHING, ExportCase


def line(panel, name):
    points = panel.find(f'{{*}}polyline[@class="{name}"]').get('points')
    return [tuple(map(float, point.split(','))) for point in points.split()]


class SvgTest(ExportCase):
    def panels(self, run, **options):
        return ElementTree.fromstring(self.export(run, 'svg', **options)).findall('{*}g[@class="run"]')

    def test_costs_from_40_to_100_fill_the_plot(self):
        [panel] = self.panels(COURSE)
        self.assertEqual(line(panel, 'best'), [(0, 66.7), (165, 133.3), (330, 200)])
        self.assertEqual(line(panel, 'worst'), [(0, 0), (165, 66.7), (330, 200)])

    def test_fitness_rises_with_seconds(self):
        [panel] = self.panels(COURSE, x='seconds', y='fitness')
        self.assertEqual(line(panel, 'best'), [(82.5, 200), (165, 133.3), (330, 0)])

    def test_a_steep_fall_to_0_is_logarithmic_and_shaded_until_valid(self):
        [panel] = self.panels(EXAM)
        self.assertEqual(line(panel, 'best')[1:], [(165, 100), (330, 200)])
        self.assertEqual(float(panel.find('{*}rect').get('width')), 165)

    def test_runs_side_by_side_share_a_scale(self):
        panels = self.panels(COURSE, runs=[EXAM, COURSE, TEACHING, DEFENCE], labels=list('abcd'))
        self.assertEqual([panel.findtext('{*}text') for panel in panels], list('abcd'))
        self.assertEqual(len({panel.get('transform') for panel in panels}), 4)
        self.assertAlmostEqual(line(panels[0], 'worst')[0][1], line(panels[1], 'best')[1][1], delta=0.5)

    def test_one_generation_or_none(self):
        self.assertEqual(line(self.panels(TEACHING)[0], 'best'), [(0, 200)])
        self.assertIn('This run has no search history.', self.panels(DEFENCE)[0].itertext())

    def test_extreme_fitness_stays_inside_the_plot(self):
        for fitness in ('1e-15 * (generation + 1)', '-5000 + generation', '4944', '0'):
            self.cursor.execute(f'UPDATE _gasched.history SET best_fitness = {fitness}')
            points = line(self.panels(COURSE, y='fitness')[0], 'best')
            self.assertTrue(all(0 <= y <= 200 for _, y in points), (fitness, points))

    def test_text_stays_text(self):
        text = '</text><g a="&amp;"/>]]> é'
        chart = ElementTree.fromstring(self.export(COURSE, 'svg', title=text, labels=[text + '\x01\uffff']))
        self.assertEqual([each.strip() for each in chart.itertext()].count(text), 3)

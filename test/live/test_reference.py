"""Holds the reference pages equal to the extension. GASCHED_REWRITE=1 writes the tables of rules."""

import json
import os
import re

from servers import TOP, ServerCase


def rule_line(rule, mode, weight, settings, meaning):
    shown = ', '.join(f'`{name}`' + ('' if value is None else f' ({json.dumps(value)})')
                      for name, value in settings.items())
    default = {'hard': 'hard', 'soft': weight, 'off': f'off ({weight})'}[mode]
    return f'| `{rule}` | {default} | {shown} | {meaning} |\n'


class Reference(ServerCase):
    def test_rules(self):
        session = self.connect()
        path = TOP / 'docs/rules.md'
        expected = path.read_text().split('\n## `')[0]
        for problem in 'course', 'exam', 'teaching', 'defence':
            rules = session.rows('SELECT rule, mode, weight, settings, meaning FROM gasched_rules() '
                                 'WHERE problem = %s', problem)
            expected += f'\n## `{problem}`\n\n'
            expected += '| rule | default | settings | what breaks it |\n| --- | --- | --- | --- |\n'
            expected += ''.join(rule_line(*rule) for rule in rules)
        if os.environ.get('GASCHED_REWRITE'):
            path.write_text(expected)
        self.assertEqual(path.read_text().splitlines(), expected.splitlines(),
                         'run: GASCHED_REWRITE=1 make test-live T=reference')

    def test_every_function_and_view_is_in_the_index(self):
        names = self.connect().rows("""SELECT proname FROM pg_proc WHERE proname ~ '^gasched'
                                       UNION SELECT relname FROM pg_class WHERE relname ~ '^gasched'""")
        listed = re.findall(r'^\| \[?`(gasched_\w+)', (TOP / 'docs/functions.md').read_text(), re.MULTILINE)
        self.assertEqual(set(listed), {name for name, in names})

"""Headless Chromium, driven through the DevTools protocol on a pipe."""
import base64
import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

# The shell is the same engine without the browser's own windows, which take as much time as the page.
CHROMIUM = shutil.which('chromium-headless-shell') or shutil.which('chromium')
DESKTOP, PHONE = (1400, 900), (375, 720)
KEY_CODES = {'Tab': 9, 'Enter': 13, 'Escape': 27, 'ArrowDown': 40}


class Browser:
    """One tab. `events` has the requests and the errors since the last page was opened."""

    def __init__(self) -> None:
        self.folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        # Chromium reads commands from descriptor 3, and answers on 4.
        self.process = subprocess.Popen(
            ['sh', '-c', 'exec "$0" "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', CHROMIUM or 'chromium',
             '--headless', '--remote-debugging-pipe', '--disable-gpu', '--no-first-run', '--hide-scrollbars',
             '--disable-background-networking', '--disable-component-update', '--no-startup-window',
             '--host-resolver-rules=MAP * ~NOTFOUND', f'--user-data-dir={self.folder.name}/profile',
             *(['--no-sandbox'] if os.geteuid() == 0 else [])],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self.unread = b''
        self.n_sent = self.n_pages = 0
        self.events: list[dict[str, Any]] = []
        self.session: dict[str, str] = {}
        target = self.send('Target.createTarget', url='about:blank')['targetId']
        self.session = self.send('Target.attachToTarget', targetId=target, flatten=True)
        for domain in ('Page', 'Runtime', 'Log', 'Network'):
            self.send(f'{domain}.enable')
        self.send('Performance.enable', timeDomain='threadTicks')
        self.send('Emulation.setFocusEmulationEnabled', enabled=True)
        self.resize(DESKTOP)

    def close(self) -> None:
        self.session = {}
        self.send('Browser.close')
        self.process.communicate()
        self.folder.cleanup()

    def receive(self) -> dict[str, Any]:
        assert self.process.stdout
        while b'\0' not in self.unread:
            chunk = self.process.stdout.read(1 << 20)
            if not chunk:
                raise OSError('Chromium has ended')
            self.unread += chunk
        text, self.unread = self.unread.split(b'\0', 1)
        message: dict[str, Any] = json.loads(text)
        if 'method' in message:
            self.events.append(message)
        return message

    def send(self, method: str, **params: object) -> Any:
        assert self.process.stdin
        self.n_sent += 1
        command = {'id': self.n_sent, 'method': method, 'params': params, **self.session}
        self.process.stdin.write(json.dumps(command).encode() + b'\0')
        while (message := self.receive()).get('id') != self.n_sent:
            pass
        if 'error' in message:
            raise RuntimeError(f"{method}: {message['error']}")
        return message['result']

    def seen(self, method: str) -> list[Any]:
        return [event['params'] for event in self.events if event['method'] == method]

    def errors(self) -> list[str]:
        """Uncaught exceptions, and whatever the page's policy has refused."""
        return ([str(each['exceptionDetails']) for each in self.seen('Runtime.exceptionThrown')]
                + [each['entry']['text'] for each in self.seen('Log.entryAdded')])

    def open(self, page: str, address: str = '') -> None:
        self.n_pages += 1
        file = Path(self.folder.name, f'{self.n_pages}.html')
        file.write_text(page, encoding='utf-8')
        self.events.clear()
        self.send('Page.navigate', url=file.as_uri() + address)
        while not self.seen('Page.loadEventFired'):
            self.receive()

    def value(self, expression: str) -> Any:
        answer = self.send('Runtime.evaluate', expression=expression, awaitPromise=True, returnByValue=True)
        if 'exceptionDetails' in answer:
            raise RuntimeError(answer['result'].get('description'))
        return answer['result'].get('value')

    def go(self, address: str) -> float:
        """Returns the milliseconds until the view has been drawn, laid out and painted."""
        return float(self.value(f"""new Promise((done) => {{
            const started = performance.now();
            const finish = () => done(performance.now() - started);
            addEventListener("hashchange", () => requestAnimationFrame(() => setTimeout(finish)),
                             {{ once: true }});
            if (location.hash === {json.dumps(address)}) dispatchEvent(new Event("hashchange"));
            else location.hash = {json.dumps(address)};
        }})"""))

    def cpu_milliseconds(self) -> float:
        """Of the page's own thread so far. It starts again with each page."""
        metrics = {each['name']: each['value'] for each in self.send('Performance.getMetrics')['metrics']}
        return 1000 * float(metrics['TaskDuration'])

    def settle(self) -> None:
        self.value('new Promise((done) => requestAnimationFrame(() => setTimeout(done)))')

    def press(self, *keys: str) -> None:
        """Each is a key of KEY_CODES, or text to type."""
        for key in keys:
            if key in KEY_CODES:
                for kind in ('keyDown', 'keyUp'):
                    self.send('Input.dispatchKeyEvent', type=kind, key=key, code=key,
                              windowsVirtualKeyCode=KEY_CODES[key], text='\r' if key == 'Enter' else '')
            else:
                self.send('Input.insertText', text=key)
            self.settle()

    def resize(self, size: tuple[int, int]) -> None:
        self.send('Emulation.setDeviceMetricsOverride', width=size[0], height=size[1], deviceScaleFactor=1,
                  mobile=False)

    def screenshot(self) -> bytes:
        return base64.b64decode(self.send('Page.captureScreenshot')['data'])

    def printed(self) -> bytes:
        return base64.b64decode(self.send('Page.printToPDF', preferCSSPageSize=True)['data'])

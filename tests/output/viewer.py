"""Opens a series' index.html from disk in headless Chromium, and uses it as a person would.

Usage: viewer.py WRITE_SERIES CHROMIUM
"""

import fcntl
import json
import os
import pathlib
import subprocess
import sys
import tempfile
import time

NAMES = ['</script><img src=x onerror="window.broken=1"> \\ ü <!--', "=1+1"]


class Browser:
    """One page, driven through the DevTools protocol on a pair of pipes."""

    def __init__(self, program, profile):
        commands, self.commands = os.pipe()
        self.answers, answers = os.pipe()

        def connect():
            for target, source in enumerate([fcntl.fcntl(end, fcntl.F_DUPFD, 20) for end in (commands, answers)], 3):
                os.dup2(source, target)

        self.process = subprocess.Popen(
            [program, "--headless", "--no-sandbox", "--disable-gpu", "--remote-debugging-pipe",
             "--disable-background-networking", "--disable-component-update", "--no-first-run",
             "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={profile}"],
            preexec_fn=connect, close_fds=False, stderr=subprocess.DEVNULL)
        os.close(commands)
        os.close(answers)
        self.buffer, self.count, self.session, self.events = b"", 0, {}, []
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        self.call("Runtime.enable")
        self.call("Network.enable")

    def call(self, method, **params):
        self.count += 1
        request = {"id": self.count, "method": method, "params": params, **self.session}
        os.write(self.commands, json.dumps(request).encode() + b"\0")
        while True:
            while b"\0" not in self.buffer:
                more = os.read(self.answers, 65536)
                assert more, "The browser has ended."
                self.buffer += more
            text, self.buffer = self.buffer.split(b"\0", 1)
            message = json.loads(text)
            if message.get("id") == self.count:
                return message["result"]
            self.events.append(message)

    def value(self, expression):
        return self.call("Runtime.evaluate", expression=expression, returnByValue=True)["result"].get("value")

    def expect(self, expression, wanted):
        deadline = time.monotonic() + 30
        while (value := self.value(expression)) != wanted:
            assert time.monotonic() < deadline, f"{expression} is {value!r}, not {wanted!r}"
            time.sleep(0.02)

    def expect_frame(self, view, step):
        self.expect("[document.images[0].src.split('/').pop(), document.images[0].naturalWidth]",
                    [f"view{view}-{step:08}.png", 33 + view])

    def press(self, key):
        for kind in ("keyDown", "keyUp"):
            self.call("Input.dispatchKeyEvent", type=kind, key=key)

    def click(self, name):
        box = self.value(f"document.getElementById('{name}').getBoundingClientRect().toJSON()")
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1,
                      x=box["x"] + box["width"] / 2, y=box["y"] + box["height"] / 2)

    def close(self):
        self.process.terminate()
        self.process.wait()


def use(browser, folder):
    def run(first, end):
        subprocess.run([sys.argv[1], folder, str(first), str(end), *NAMES], check=True, stdout=subprocess.DEVNULL)

    run(0, 5)
    browser.call("Page.navigate", url=(folder / "index.html").as_uri())
    browser.expect_frame(0, 4)
    browser.expect("[...document.getElementById('view').options].map(option => option.text)", NAMES)

    browser.press("ArrowLeft")
    browser.expect_frame(0, 3)
    browser.expect("document.getElementById('status').textContent", "t = 0.75, step 3 (4 of 5)")
    browser.press("ArrowDown")
    browser.expect_frame(1, 3)
    browser.click("slider")
    browser.expect_frame(1, 2)
    browser.press("ArrowRight")
    browser.expect_frame(1, 3)

    # New frames leave an earlier one on show, but the last one follows the run.
    run(5, 7)
    browser.expect("document.getElementById('slider').max", "6")
    browser.expect_frame(1, 3)
    browser.press("End")
    run(7, 8)
    browser.expect_frame(1, 7)

    browser.click("play")
    browser.expect("document.getElementById('slider').value < 7", True)
    browser.press(" ")
    browser.expect("document.getElementById('play').textContent", "Play")
    paused = browser.value("document.images[0].src")
    time.sleep(0.3)
    assert browser.value("document.images[0].src") == paused

    assert browser.value("[document.images.length, 'broken' in window]") == [1, False]
    assert not [event for event in browser.events if event["method"] == "Runtime.exceptionThrown"]
    urls = [event["params"]["request"]["url"] for event in browser.events
            if event["method"] == "Network.requestWillBeSent"]
    assert urls and all(url.startswith((folder.as_uri(), "data:")) for url in urls), urls


def main():
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        browser = Browser(sys.argv[2], f"{scratch}/profile")
        try:
            use(browser, pathlib.Path(scratch) / "my frames #1")
        finally:
            browser.close()


main()

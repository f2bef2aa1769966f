"""Kills a run at random moments and restarts it. The folder must be whole each time.

Usage: killed.py WRITE_SERIES
"""

import csv
import json
import pathlib
import random
import subprocess
import sys
import tempfile
import time

NAMES = ['a, "b"', "12"]


def check(folder, n_finished):
    with open(folder / "data.csv", newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(file, strict=True)
    assert header == ["time", "step", "view", "FILE"], header
    assert len(rows) >= 2 * n_finished and len(rows) % 2 == 0, (len(rows), n_finished)
    for i, (moment, step, view, name) in enumerate(rows):
        assert (float(moment), int(step), view) == (i // 2 / 4, i // 2, ['a, "b"', "'12"][i % 2]), rows[i]
        assert (folder / name).read_bytes().endswith(b"IEND\xaeB`\x82"), name
    assert json.loads((folder / "series.json").read_text())["version"] == 1
    assert (folder / "index.html").read_text().endswith("</html>\n")


def main():
    random.seed(1)
    n_finished = 0
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(40):
            first = max(0, n_finished - random.randrange(3))
            command = [sys.argv[1], folder, str(first), "1000000", *NAMES]
            with subprocess.Popen(command, stdout=subprocess.PIPE) as run:
                steps = [run.stdout.readline()]
                time.sleep(0.005 * random.random())
                run.kill()
                steps += run.stdout.readlines()
            n_finished = max(n_finished, int(steps[-1]) + 1)
            check(pathlib.Path(folder), n_finished)
    print(f"{n_finished} steps survived 40 kills")


main()

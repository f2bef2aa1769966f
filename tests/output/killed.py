"""Kills a run at random moments and restarts it. No frame may be lost, and only last lines may be unfinished.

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
    header, *rows = csv.reader((folder / "data.csv").read_bytes().decode().split("\r\n")[:-1], strict=True)
    assert header == ["time", "step", "view", "FILE"], header
    assert len(rows) >= 2 * n_finished, (len(rows), n_finished)
    for i, (moment, step, view, name) in enumerate(rows):
        assert (float(moment), int(step), view) == (i // 2 / 4, i // 2, ['a, "b"', "'12"][i % 2]), rows[i]
        assert (folder / name).read_bytes().endswith(b"IEND\xaeB`\x82"), name
    return rows


def check_whole(folder, n_finished):
    rows = check(folder, n_finished)
    *held, _ = json.loads((folder / "series.json").read_text())["held"]
    assert held == [{"step": step, "values": {"range": [0, step]}} for step in range(n_finished)]
    page = (folder / "index.html").read_text()
    *listed, _ = json.loads(page.split('id="frames">')[1].split("</script>")[0])
    assert [frame[3] for frame in listed] == [row[3] for row in rows] and page.endswith("</html>\n")


def main():
    random.seed(1)
    n_finished = 0
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(40):
            first = str(max(0, n_finished - random.randrange(3)))
            command = [sys.argv[1], folder, first, "1000000", *NAMES]
            with subprocess.Popen(command, stdout=subprocess.PIPE) as run:
                steps = [run.stdout.readline()]
                time.sleep(0.005 * random.random())
                run.kill()
                steps += run.stdout.readlines()
            n_finished = max(n_finished, int(steps[-1]) + 1)
            check(pathlib.Path(folder), n_finished)
        subprocess.run([sys.argv[1], folder, first, str(n_finished + 2), *NAMES], check=True,
                       stdout=subprocess.DEVNULL)
        check_whole(pathlib.Path(folder), n_finished + 2)
    print(f"{n_finished} steps survived 40 kills")


main()

"""A class of thirty on one server, and what large uploads do to everyone else.

Run as ``python -m benchmarks.load``, on Linux. The users are threads that send gunicorn the page's
own requests over loopback, so they share the machine's cores with it.

For a minute, against two workers, each user repeats: ten slider moves in Filters, an upload of 400
values that are theirs alone, and a move of h, q and the ratio on that series. A step lasts until
every callback that it sets off has answered, and they pause for 0.1 to 0.5 s after it. Every reply
must show their own setting, and their own values on the chart. Memory is the server's proportional
set size, summed over its processes and sampled twice a second.

Then, against one worker so that they cannot avoid each other, one user moves a slider while another
uploads and analyses a file near the limits; and last, eight users do that at once.
"""

import base64
import random
import re
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import quote_plus, urlsplit

import numpy as np

from benchmarks._common import QUIET, Targets, walks
from lpdash.periods import MAX_OBSERVATIONS
from tests.browser.harness import serving
from tests.renderer import Visitor, unpacked

USERS, SECONDS, CROWD = 30, 60, 8


class User:
    """Has a tab open on each of the two views."""

    def __init__(self, url, number=0):
        self.connection = HTTPConnection(urlsplit(url).netloc, timeout=300)
        self.random = random.Random(number)
        self.milliseconds, self.waits = defaultdict(list), []
        self.filters, self.series = (Visitor(self.send).open(path) for path in ("", "series"))

    def send(self, path, body, headers):
        start = time.perf_counter()
        headers |= {"Accept-Encoding": "gzip"}
        try:
            self.connection.request("GET" if body is None else "POST", path, body, headers)
            answer = unpacked(self.connection.getresponse())
        except ConnectionError:  # As a browser does when the server has closed an idle connection.
            self.connection.close()
            return self.send(path, body, headers)
        self.waits.append(1e3 * (time.perf_counter() - start))
        return answer

    def timed(self, kind, action):
        self.waits.clear()
        result = action()
        self.milliseconds[kind].append(sum(self.waits))
        return result

    def move(self, kind, tab, name="h"):
        stops = tab.stops(name)
        places = range(2, 30) if name == "h" else range(len(stops))
        place = self.random.choice([each for each in places if each != tab.own(name, "value")])
        self.timed(kind, lambda: tab.slide(name, place))
        assert f"{name}={quote_plus(stops[place])}" in tab.query, "another's setting"

    def upload(self, file):
        upload = self.timed("upload", lambda: self.series.read(file))["upload"]
        self.timed("first analysis", lambda: self.series.hold(upload))

    def analyse(self, values, name="h"):
        self.move("Series slider", self.series, name)
        self.milliseconds[f"Series slider, {name} alone"].append(sum(self.waits))
        assert self.series.text("read-line").startswith(values.name), "another's series"
        drawn = np.frombuffer(base64.b64decode(self.series.chart["data"][0]["y"]["packed"]))
        assert np.array_equal(drawn, values), "another's data"

    def steps(self):
        while True:
            for _ in range(10):
                yield self.move("Filters slider", self.filters)
            mine = walks(400, seed=self.random.getrandbits(64))
            yield self.upload(mine.to_csv().encode())
            for name in ("h", "q", "ratio"):
                yield self.analyse(mine.iloc[:, 0], name)
            self.series.type("q", 0)

    def attend(self, deadline):
        for _ in self.steps():
            time.sleep(self.random.uniform(0.1, 0.5))
            if time.monotonic() > deadline:
                return


def megabytes(master):
    workers = Path(f"/proc/{master.pid}/task/{master.pid}/children").read_text().split()
    texts = (Path(f"/proc/{pid}/smaps_rollup").read_text() for pid in (master.pid, *workers))
    return sum(int(re.search(r"Pss: +(\d+)", text)[1]) for text in texts) / 1024


def memory_during(work, master):
    samples = [megabytes(master)]
    while not all(job.done() for job in work):
        time.sleep(0.5)
        samples.append(megabytes(master))
    return samples


def summary(times):
    middle, high = np.percentile(times, [50, 95])
    return f"median {middle:.0f} ms, 95th percentile {high:.0f} ms, worst {max(times):.0f} ms"


def a_class(targets):
    with serving(env=QUIET) as (url, master), ThreadPoolExecutor(USERS) as pool:
        users = [User(url, number) for number in range(USERS)]
        work = [pool.submit(user.attend, time.monotonic() + SECONDS) for user in users]
        memory = memory_during(work, master)
    times = {
        kind: [each for user in users for each in user.milliseconds[kind]]
        for kind in sorted(users[0].milliseconds)
    }
    for kind, steps in times.items():
        print(f"{kind}, {len(steps):,} steps: {summary(steps)}")
    step = np.median(times["Series slider"])
    targets.check(f"A Series step's median: {step:.0f} ms", "300 ms", step <= 300)
    errors = [repr(job.exception()) for job in work if job.exception()]
    targets.check(f"Errors, or another's data: {errors or 'none'}", "none", not errors)
    peaks = [quarter.max() for quarter in np.array_split(memory, 4)]
    targets.check(
        f"Peak memory by quarter: {', '.join(f'{peak:.0f}' for peak in peaks)} MB",
        "the last within 5% of the third",
        peaks[3] <= 1.05 * peaks[2],
    )


def large_uploads(targets):
    table = walks(MAX_OBSERVATIONS, columns=10)
    file = table.to_csv().encode()
    with serving(workers=1, env=QUIET) as (url, master), ThreadPoolExecutor(CROWD) as pool:

        def heavy():
            user = User(url)
            user.upload(file)
            user.analyse(table.iloc[:, 0], "q")
            return {kind: f"{times[0] / 1e3:.1f} s" for kind, times in user.milliseconds.items()}

        other = User(url)
        for _ in range(50):
            other.move("alone", other.filters)
        job, alone = pool.submit(heavy), 0
        while not job.done():
            other.move("beside", other.filters)
            alone = max(alone, megabytes(master))
            time.sleep(0.05)
        print(f"One file of {len(file) / 2**20:.0f} MB and {len(table):,} rows: {job.result()}")
        print(f"Another user's slider, before: {summary(other.milliseconds['alone'])}")
        beside = other.milliseconds["beside"]
        targets.check(
            f"Another user's slider, meanwhile: {summary(beside)}",
            "never a second",
            max(beside) < 1000,
        )

        work = [pool.submit(heavy) for _ in range(CROWD)]
        crowded = max(memory_during(work, master))
        for job in work:
            job.result()
        targets.check(
            f"Peak memory: {alone:.0f} MB for one such file, {crowded:.0f} MB for {CROWD} at once",
            "at most twice as much",
            crowded <= 2 * alone,
        )


def main():
    targets = Targets()
    a_class(targets)
    large_uploads(targets)
    targets.exit()


if __name__ == "__main__":
    main()

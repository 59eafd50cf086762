"""The cost of designing filters, beside a plain dense solution of the paper's equation (9).

Run as ``python -m benchmarks.filters``. Each side builds the QL filters for q = 0..h on Henderson's
filter, the symmetric filter included, and the two must agree. Every cache in lpdash.filters is
emptied before each cold run. A figure is the best of 15 runs, the two sides taking turns, with one
BLAS thread as in the server. A new ratio is the mean over 2,000 ratios never asked for before.
"""

import os
import sys
import time
from functools import partial

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

from benchmarks._common import Targets
from lpdash import design

RATIO = 0.016
RUNS = 15


def empty_caches():
    for name, module in list(sys.modules.items()):
        if name.startswith("lpdash.filters"):
            for value in vars(module).values():
                getattr(value, "cache_clear", lambda: None)()


def dense(h):
    j = np.arange(-h, h + 1.0)
    kernel = ((h + 1) ** 2 - j**2) * ((h + 2) ** 2 - j**2) * ((h + 3) ** 2 - j**2)
    x = np.vander(j, 4, increasing=True)
    w = kernel * (x @ np.linalg.inv(x.T @ (kernel[:, None] * x))[0])
    u, z = x[:, :2], x[:, 2]
    filters = []
    for n in range(h + 1, 2 * h + 2):
        q_inverse = np.linalg.inv(np.eye(n) + RATIO * np.outer(z[:n], z[:n]))
        left = q_inverse @ u[:n] @ np.linalg.inv(u[:n].T @ q_inverse @ u[:n])
        m = q_inverse - left @ (u[:n].T @ q_inverse)
        filters.append(w[:n] + left @ (u[n:].T @ w[n:]) + m @ z[:n] * (RATIO * z[n:] @ w[n:]))
    return filters


def designed(h):
    return [design("QL", h, q, ratio=RATIO).weights for q in range(h + 1)]


def seconds(work, *arguments):
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def main():
    targets = Targets()
    for h in (6, 30, 100):
        np.testing.assert_allclose(
            np.concatenate(designed(h)), np.concatenate(dense(h)), rtol=0, atol=1e-6
        )
        runs = []
        for _ in range(RUNS):
            empty_caches()
            runs.append((seconds(designed, h), seconds(dense, h)))
        ours, plain = 1e3 * np.min(runs, axis=0)
        figure = f"h = {h:3}: cold {ours:.2f} ms, dense {plain:.2f} ms, {plain / ours:.1f} times"
        if h == 100:
            targets.check(figure, "at least 20 times", plain >= 20 * ours)
        else:
            print(figure)

    ratios = np.geomspace(1e-9, 1, 2000).tolist()
    micro = 1e6 * seconds(lambda: [design("QL", 100, ratio=r) for r in ratios]) / len(ratios)
    targets.check(f"A new ratio at h = 100: {micro:.1f} µs", "under 100 µs", micro < 100)

    shares = np.linspace(0.1, 0.8, RUNS)
    searches = [seconds(partial(design, "DFA", timeliness=share)) for share in shares]
    print(f"DFA at h = 6, the median over {RUNS} shares: {1e3 * np.median(searches):.1f} ms")
    targets.exit()


if __name__ == "__main__":
    main()

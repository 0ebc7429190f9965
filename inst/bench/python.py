"""Times one of Python's peers, for python.R.

    python python.py PEER FILE

FILE holds the data as doubles. The first line printed is the median of the
milliseconds, and the others are the peer's answer.
"""

import statistics
import sys
import time
from collections.abc import Callable

import numpy as np

Timed = Callable[[], np.ndarray]

# As in jobs.R.
BINS, RANGE, GRID = 100, (-6.5, 6.5), 512
ROUNDS = 7


def kdepy(x: np.ndarray, kernel: str, bw: float) -> Timed:
    from KDEpy import FFTKDE

    return lambda: np.concatenate(FFTKDE(kernel, bw).fit(x).evaluate(GRID))


def boost_histogram(x: np.ndarray, threads: int | None) -> Timed:
    from boost_histogram import Histogram, axis

    def count() -> np.ndarray:
        histogram = Histogram(axis.Regular(BINS, *RANGE))
        return histogram.fill(x, threads=threads).values()

    return count


def fast_histogram(x: np.ndarray) -> Timed:
    from fast_histogram import histogram1d

    return lambda: histogram1d(x, BINS, RANGE)


def polars_median(x: np.ndarray) -> Timed:
    from polars import Series

    series = Series(x)
    return lambda: np.array([series.median()])


# Each takes the data, and does its imports and conversions before the clock runs.
PEERS: dict[str, Callable[[np.ndarray], Timed]] = {
    "KDEpy, Gaussian": lambda x: kdepy(x, "gaussian", 0.05),
    # Its bandwidth is the kernel's standard deviation.
    "KDEpy, Epanechnikov": lambda x: kdepy(x, "epa", 0.1 / 5**0.5),
    "boost-histogram": lambda x: boost_histogram(x, None),
    "boost-histogram, two threads": lambda x: boost_histogram(x, 2),
    "fast-histogram": fast_histogram,
    "numpy.sort": lambda x: lambda: np.sort(x)[:1],
    "polars' median": polars_median,
}


def milliseconds(call: Timed) -> float:
    started = time.perf_counter()
    call()
    return 1000 * (time.perf_counter() - started)


def main(peer: str, path: str) -> None:
    call = PEERS[peer](np.fromfile(path))
    answer = call()
    median = statistics.median(milliseconds(call) for _ in range(ROUNDS))
    np.savetxt(sys.stdout, [median, *answer])


if __name__ == "__main__":
    main(*sys.argv[1:])

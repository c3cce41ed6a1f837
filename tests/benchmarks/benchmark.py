"""`make bench`: movement beside SciPy's sparse solver, and the demo's peak memory."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import plain
from scipy import sparse
from scipy.ndimage import gaussian_filter
from scipy.sparse.linalg import splu

from spillover.engine.model.lanes import padded
from spillover.engine.model.movement import factorise, move
from spillover.engine.model.sea import Sea

SIDE, AGES, STEPS, DIFFUSIVITY, ROUNDS = 100, 16, 72, 60.0, 15
LEAST_RATIO, MOST_MEGABYTES = 15, 600


def movement():
    """A year of steps on each side, turn about. Both are factorised beforehand."""
    random = np.random.default_rng(0)
    sea = Sea(np.ones((SIDE, SIDE), bool), 1.0)
    log_affinity = 20 * gaussian_filter(random.normal(size=(SIDE, SIDE)), 6).ravel()
    start = random.random((sea.size, AGES))
    flow = sum(plain.flow_matrix(sea.mask, 1.0, log_affinity, DIFFUSIVITY, axis) for axis in (0, 1))
    solver = splu(sparse.csc_array(sparse.eye_array(sea.size) - flow / STEPS), permc_spec="MMD_AT_PLUS_A")
    factors = factorise(sea, log_affinity, DIFFUSIVITY, 1 / STEPS)

    def ours(numbers):
        for step in range(STEPS):
            move(numbers, sea, factors, step)
        return numbers

    def theirs(numbers):
        for _ in range(STEPS):
            numbers = solver.solve(numbers)
        return numbers

    def nanoseconds(year, numbers):
        began = time.perf_counter()
        year(numbers)
        return (time.perf_counter() - began) * 1e9 / (start.size * STEPS)

    gap = np.abs(ours(padded(start)) - theirs(start)).sum() / start.sum()
    times = [(nanoseconds(ours, padded(start)), nanoseconds(theirs, np.asfortranarray(start))) for _ in range(ROUNDS)]
    ratio = statistics.median(slow / fast for fast, slow in times)
    fast, slow = np.median(times, axis=0)
    print(f"Movement of {AGES} ages on {SIDE} x {SIDE} cells, in ns per cell, age and step")
    print(f"  Spillover {fast:.2f}; SciPy's prefactored splu {slow:.1f}; the answers differ by {gap:.3%}")
    print(f"  {ratio:.1f} times as fast (median of {ROUNDS} pairs; the target is {LEAST_RATIO})")
    return ratio >= LEAST_RATIO and gap < 1e-3


def demo():
    print(f"The demo, as a command (the limit is {MOST_MEGABYTES} MB)")
    peaks = []
    with tempfile.TemporaryDirectory() as folder:
        for label, cache in (("compiling and settling", "a"), ("settling", "b"), ("with its baseline cached", "b")):
            variables = {**os.environ, "NUMBA_CACHE_DIR": f"{folder}/kernels", "SPILLOVER_CACHE": f"{folder}/{cache}"}
            command = [Path(sys.executable).with_name("spillover"), "demo", "--out", f"{folder}/out"]
            began = time.perf_counter()
            with subprocess.Popen(command, env=variables, stdout=subprocess.DEVNULL) as process:
                _, status, usage = os.wait4(process.pid, 0)
            assert status == 0
            peaks.append(usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)
            print(f"  {label}: {peaks[-1]:.0f} MB at its peak, {time.perf_counter() - began:.1f} s")
    return max(peaks) < MOST_MEGABYTES


if __name__ == "__main__":
    sys.exit(0 if all([demo(), movement()]) else "A target was missed.")

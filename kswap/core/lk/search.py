"""The fast search from start to end: candidates, a first local optimum, then rounds of cooling.

In a round on a small problem each thread cools its own copy of the best tour, and the results are
merged. A large problem's tour is cut into stretches instead, in other places each round.
"""

import math
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np

from kswap.core.candidates import new_candidates, with_hub
from kswap.core.distances import MATRIX
from kswap.core.lk import alpha
from kswap.core.lk.crossover import merge
from kswap.core.lk.region import Effort, Region
from kswap.core.problem import Problem
from kswap.core.progress import Progress
from kswap.core.structs import Ints, ints
from kswap.settings import Job

WIDTH = 7
FIRST = 4
GRAPH = 12
PQ = 2
ROUNDS = 100
HEAT = 0.1
CYCLE = 10
KICK = (4,)
STRETCH = 20000
SPLIT = 8000
NROUND = 4
PEN = 1.0


def search(problem: Problem, job: Job, initial: Ints | None, progress: Progress) -> Ints:
    """Return the best tour found when `progress` says stop."""
    with ThreadPoolExecutor(job.threads) as pool:
        first = pool.submit(problem.greedy, progress.stop) if initial is None else None
        near = problem.candidates(GRAPH, PQ, progress.stop)
        order = first.result() if first else initial
        if progress.stopped:
            return order
        whole = _whole_region(problem, near, order, progress)
        progress.begin_search()
        rounds = _Rounds(whole, order, job, progress, pool.map if job.threads > 1 else map)
        rounds.descend()
        while not progress.finished:
            rounds.cool()
        return rounds.order


def _whole_region(problem, near, order, progress) -> Region:
    n, hub = problem.tree.n, int(problem.has_hub)
    rows = near.cities.reshape(problem.n, -1)[:n, hub:]
    penalty = np.zeros(problem.n)
    if progress.deadline is None:
        seconds = progress.iterations * 3e-5
    else:
        seconds = min(progress.deadline - time.perf_counter(), progress.iterations * 3e-5)
    rounds = min(ROUNDS, int(0.15 * seconds / (n * 2e-7)) - 10)
    if rounds >= 10:
        graph = alpha.sparse_graph(problem.metric, rows, order[order < n])
        alpha.ascend(graph, rounds, lambda: not progress.stopped)
        ranked = alpha.alpha_nearest(graph, rows.shape[1])
        around = problem.candidates(4, 1, progress.stop).cities.reshape(problem.n, -1)[:n, hub:]
        rows = _distinct(np.hstack([ranked[:, :FIRST], around[:, ::-1], ranked[:, FIRST:]]), WIDTH)
        penalty[:n] = graph.penalty * PEN
    if hub:
        rows = with_hub(new_candidates(rows), near.cities[-near.width :]).cities.reshape(n + 1, -1)
    owners = np.repeat(np.arange(problem.n, dtype=np.int32), rows.shape[1])
    reach = alpha.lengths_between(problem.metric, owners, rows.ravel()).reshape(rows.shape)
    return Region(problem.metric, rows, reach, penalty, problem.fixed)


def _distinct(rows: Ints, width: int) -> Ints:
    is_repeat = np.zeros(rows.shape, bool)
    for column in range(1, rows.shape[1]):
        is_repeat[:, column] = (rows[:, :column] == rows[:, column, None]).any(axis=1)
    return np.take_along_axis(rows, np.argsort(is_repeat, axis=1, kind="stable")[:, :width], 1)


class _Rounds:
    def __init__(self, whole: Region, order: Ints, job: Job, progress: Progress, run_all: Callable[..., Iterable[Any]]) -> None:
        self.whole, self.order, self.job, self.progress = whole, order, job, progress
        self.run_all, self.n, self.count, self.done = run_all, whole.metric.n, 0, 0
        stretches = -(-self.n // STRETCH)
        if self.n >= SPLIT:
            stretches = -(-stretches // job.threads) * job.threads
        self.stretches = 1 if whole.metric.kind == MATRIX else min(stretches, max(1, self.n // 1000))
        self._report()

    def descend(self) -> None:
        everyone = np.arange(self.n, dtype=np.int32)
        effort = Effort(0, math.inf, 0.0, KICK, 0)
        if self.stretches > 1:
            self._improve_stretches(effort, True)
        self.order, _ = self.whole.improve(self.order, everyone, effort, self.progress.stop)
        self._report()
        self.per_round = (self.progress.iterations if self.job.iterations else self._seconds_left()) / NROUND

    def _seconds_left(self) -> float:
        return 0.99 * (self.progress.deadline - time.perf_counter())

    def cool(self) -> None:
        job, progress = self.job, self.progress
        kicks = min(progress.iterations - self.done, CYCLE * max(self.n, 100) * (job.threads if self.stretches == 1 else 1))
        seconds = math.inf if job.iterations else max(self._seconds_left(), 1e-3)
        if self.stretches > 1:
            if job.iterations:
                kicks = min(kicks, math.ceil(self.per_round))
            else:
                seconds = min(seconds, max(self.per_round, 1e-3))
        effort = Effort(kicks, seconds, HEAT * self.typical, job.method.kick or KICK, 0)
        if self.stretches > 1:
            self._improve_stretches(effort, False)
        else:
            efforts = self._share(effort, job.threads)
            order, nobody = self.order, ints(0)
            results = list(self.run_all(lambda own: self.whole.improve(order, nobody, own, progress.stop), efforts))
            self.order = results[0][0]
            for other, _ in results[1:]:
                self.order = merge(self.whole.metric, self.order, other)
            self.done += sum(kicks for _, kicks in results)
        self._report()

    def _share(self, effort: Effort, parts: int) -> list[Effort]:
        self.count += parts
        seconds = effort.seconds / -(-parts // self.job.threads)
        return [
            replace(effort, kicks=(effort.kicks + part) // parts, seconds=seconds, seed=self.job.seed * 1_000_003 + self.count - part)
            for part in range(parts)
        ]

    def _improve_stretches(self, effort: Effort, descends: bool) -> None:
        efforts = self._share(effort, self.stretches)
        order = np.roll(self.order, int(0.382 * self.n / self.stretches))
        position = np.empty_like(order)
        position[order] = np.arange(self.n)

        def improve(cities: Ints, own: Effort) -> tuple[Ints, int]:
            if self.progress.stopped:
                return cities, 0
            path = np.arange(len(cities), dtype=np.int32)
            region = self.whole.stretch(cities, position)
            path, kicks = region.improve(path, path if descends else ints(0), own, self.progress.stop)
            path = np.roll(path, -int(path.argmin()))
            if path[-1] != len(path) - 1:
                path[1:] = path[:0:-1].copy()
            return cities[path], kicks

        results = list(self.run_all(improve, np.array_split(order, self.stretches), efforts))
        self.order = np.concatenate([cities for cities, _ in results])
        self.done += sum(kicks for _, kicks in results)

    def _report(self) -> None:
        edges = alpha.lengths_between(self.whole.metric, self.order, np.roll(self.order, 1))
        self.typical = float(edges.mean())
        self.progress.report(self.done, int(edges.sum()))

"""Sets each run against the five bounds, and judges whether the measurements bear them out."""
import math
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum

from .bounds import BOUNDS, Bounds, Size
from .runs import Run, grouped

TREND_VALUES = 3  # a trend is read from the largest values swept: the bounds are asymptotic
TOLERANCE = 0.25  # in the exponent; (p - 1) / p alone gives 0.16 from 4 to 16 harts
# A sum's terms each have a constant of their own, and a steal's misses are some tens, not one.
STEAL_WEIGHTS = (1, 4, 16, 64)
LEAST_SPAN = 2  # a bound that varies by less than this factor gives no exponent


class Claim(Enum):
    MISSES = "One-hart misses"
    STEALS = "Steals"
    EXTRA = "Extra cache misses"
    BLOCK = "Block misses"
    TIME = "Cycles lost"


class Verdict(Enum):
    HOLDS = "borne out"
    RISING = "under the bound, but gaining on it"
    FAILS = "not borne out"
    UNTESTED = "too few points to judge"


@dataclass(frozen=True)
class Point:
    """One configuration, over its seeds."""

    size: Size
    harts: int
    steals: float
    bound: float
    measured: float
    least: float
    most: float

    @property
    def ratio(self) -> float:
        return self.measured / self.bound


@dataclass(frozen=True)
class Finding:
    points: list[Point]
    constant: float | None  # measured / bound, as a geometric mean
    exponent: float | None  # the slope of log measured against log bound
    worst: float
    trends: dict[str, float]  # by parameter: the worst ratio grows as this power of it

    @property
    def growing(self) -> dict[str, float]:
        return {axis: power for axis, power in self.trends.items() if power > TOLERANCE}

    @property
    def verdict(self) -> Verdict:
        if self.growing:
            return Verdict.FAILS if self.worst > 1 else Verdict.RISING
        return Verdict.HOLDS if self.trends else Verdict.UNTESTED


def lost_cycles_bound(bounds: Bounds, alone: Run, harts: int) -> float:
    """What the run-time bound adds to (W + bQ) / p: (b C + S (s + bB)) / p, at S = p h(t).

    The paper's h(t) also pays for each node's own work, a constant that grows with the grain.
    """
    assert alone.miss_cost is not None
    height = bounds.height(alone.size)
    misses = bounds.extra(alone.size, harts * height) / harts + height * (1 + alone.size.B)
    return alone.miss_cost * misses + height * alone.cycles / (alone.forks + 1)


def _pairs(run: Run, alone: Run | None) -> Iterator[tuple[Claim, float, float]]:
    """Each claim that the run speaks to, with its bound and its measurement."""
    bounds = BOUNDS.get(run.name)
    if run.harts > 1 and run.steals:
        yield Claim.BLOCK, run.steals * run.size.B, run.block_misses
    if bounds is None:
        return
    if run.harts == 1:
        yield Claim.MISSES, bounds.misses(run.size), run.cache_misses
        return
    yield Claim.STEALS, run.harts * bounds.height(run.size), run.steals
    if alone and run.steals:
        yield (Claim.EXTRA, bounds.extra(run.size, run.steals),
               max(0, run.cache_misses - alone.cache_misses))
    if alone and alone.miss_cost is not None:
        yield (Claim.TIME, lost_cycles_bound(bounds, alone, run.harts),
               max(0, run.cycles - alone.cycles / run.harts))


def one_hart_twin(run: Run, runs: Sequence[Run]) -> Run | None:
    """The same run on one hart, with the same seed if there is one."""
    twins = [other for other in runs
             if other.harts == 1 and (other.size, other.grain) == (run.size, run.grain)]
    return min(twins, key=lambda other: other.seed != run.seed) if twins else None


def log_slope(pairs: Sequence[tuple[float, float]]) -> float:
    return statistics.linear_regression([math.log(x) for x, _ in pairs],
                                        [math.log(y) for _, y in pairs]).slope


def _trends(points: Sequence[Point], dimensions: int, steal_weight: int) -> dict[str, float]:
    """An upper bound holds if the worst ratio to it stops growing, whichever parameter grows."""
    axes = ("n²" if dimensions == 2 else "n", "p", "B", "M")
    ratios = {(point.size.n**dimensions, point.harts, point.size.B, point.size.M):
              # Less than one event is not a ratio to read a trend from.
              max(point.measured, 1) / (point.bound + (steal_weight - 1) * point.steals)
              for point in points}
    trends = {}
    for index, axis in enumerate(axes):
        largest = sorted({place[index] for place in ratios})[-TREND_VALUES:]
        lines = grouped((place for place in ratios if place[index] in largest),
                        lambda place: place[:index] + place[index + 1:])
        complete = [place for line in lines.values() if len(line) == TREND_VALUES for place in line]
        if complete:
            trends[axis] = log_slope([
                (at, max(ratios[place] for place in complete if place[index] == at))
                for at in largest])
    return trends


def _judge(claim: Claim, points: list[Point], dimensions: int) -> Finding:
    counted = [(point.bound, point.measured) for point in points if point.measured > 0]
    spread = [bound for bound, _ in counted]
    has_slope = len(counted) > 2 and max(spread) >= LEAST_SPAN * min(spread)
    trends = min((_trends(points, dimensions, weight)
                  for weight in (STEAL_WEIGHTS if claim is Claim.EXTRA else (1,))),
                 key=lambda found: max(found.values(), default=0))
    return Finding(
        points, statistics.geometric_mean([y / x for x, y in counted]) if counted else None,
        log_slope(counted) if has_slope else None, max(point.ratio for point in points), trends)


def findings(runs: Sequence[Run]) -> dict[Claim, Finding]:
    """For the runs of one algorithm, at one kind of grain."""
    samples = [(claim, run, bound, measured) for run in runs
               for claim, bound, measured in _pairs(run, one_hart_twin(run, runs))]
    points: dict[Claim, list[Point]] = {}
    for (claim, size, harts), seeds in grouped(
            samples, lambda sample: (sample[0], sample[1].size, sample[1].harts)).items():
        measured = [sample[3] for sample in seeds]
        points.setdefault(claim, []).append(Point(
            size, harts, statistics.fmean(sample[1].steals for sample in seeds),
            statistics.fmean(sample[2] for sample in seeds), statistics.fmean(measured),
            min(measured), max(measured)))
    dimensions = BOUNDS[runs[0].name].dimensions if runs[0].name in BOUNDS else 1
    return {claim: _judge(claim, found, dimensions) for claim, found in points.items()}

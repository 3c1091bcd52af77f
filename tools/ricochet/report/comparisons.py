"""Two things side by side: a control and its twin, and one machine and another."""
import statistics
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence

from ..records import Record, value
from . import plots
from .bounds import CONTROLS
from .markup import Html, Page, figure_text, join, table, tag
from .runs import Run, grouped

SAME_RUN = ("name", "n", "harts", "seed", "grain", "shape", "isa", "cache.bytes", "cache.ways",
            "cache.line")
TWIN_COUNTS: dict[str, Callable[[Run], int | None]] = {
    "steals": lambda run: run.steals,
    "block misses in data": lambda run: run.data_block_misses,
    "block misses on stacks": lambda run: run.block_misses - run.data_block_misses,
    "largest block delay": lambda run: run.block_delay,
    "cache misses": lambda run: run.cache_misses,
    "cycles": lambda run: run.cycles,
}


def _mean(counts: Sequence[int | None]) -> str | None:
    known = [count for count in counts if count is not None]
    return figure_text(statistics.fmean(known)) if 0 < len(known) == len(counts) else None


def _per_steal(run: Run) -> float | None:
    return run.data_block_misses / run.steals if run.steals else None


def _widest(series: Iterable[list[Run]], place: Callable[[Run], float]) -> list[Run]:
    """The series with both twins in which `place` spans the most, or none."""
    def span(runs: list[Run]) -> float:
        return max(map(place, runs)) / min(map(place, runs))

    both = [runs for runs in series if len({run.name for run in runs}) == 2]
    return max(both, key=lambda runs: (span(runs), runs[0].fine, runs[0].size.n), default=[])


def _twins(page: Page, control: str, machines: Sequence[Sequence[Run]]) -> Html | None:
    """Over the length of a line if the records vary it, and otherwise over the harts."""
    twin, rule = CONTROLS[control]

    def series(fixed: Callable[[Run], Hashable]) -> Iterator[list[Run]]:
        for runs in machines:
            yield from grouped((run for run in runs if run.name in (control, twin)),
                               lambda run: (run.fine, run.size.n, run.size.M, fixed(run))).values()

    chosen = _widest((runs for runs in series(lambda run: run.harts) if runs[0].steals),
                     lambda run: run.size.B)
    by_line = len({run.size.B for run in chosen}) > 1
    if not by_line:
        chosen = _widest(series(lambda run: run.size.B), lambda run: run.harts)
    if not chosen:
        return None
    pair = {name: [run for run in chosen if run.name == name] for name in (control, twin)}
    drawn = {"harts": plots.twins_by_harts(pair)} if not by_line else {
        "misses": plots.twins_by_line("Block misses in data, for each steal", pair, _per_steal),
        "delay": plots.twins_by_line("Largest block delay", pair, lambda run: run.block_delay)}
    figures = [page.figure(f"{control}-twin-{name}", svg, f"{control} beside {twin}")
               for name, svg in drawn.items()]

    last = max(chosen, key=lambda run: (run.size.B, run.harts))
    ends = [[run for run in runs if (run.size, run.harts) == (last.size, last.harts)]
            for runs in pair.values()]
    setting = (f"{last.harts} harts, B = {last.size.B:g}, n = {last.size.n}"
               + (", GRAIN=1" if last.fine else ""))
    rows = [[title, *(_mean([count(run) for run in runs]) for runs in ends)]
            for title, count in TWIN_COUNTS.items()]
    return join([tag("h3", f"{control} and {twin}"), tag("p", rule),
                 tag("div", *figures, tag("div", tag("p", f"At {setting}:", class_="quiet"),
                                          table(["", "control", "twin"], rows)), class_="plots")])


def controls(page: Page, machines: Sequence[Sequence[Run]]) -> list[Html]:
    return [found for control in CONTROLS if (found := _twins(page, control, machines))]


def _sum(record: Record, *paths: str) -> int | None:
    counts = [value(record, path) for path in paths]
    return None if None in counts else int(sum(counts))


MACHINE_COUNTS: dict[str, Callable[[Record], int | None]] = {
    "Cache misses": lambda record: _sum(record, "data.cold", "data.replacement", "stack.cold",
                                        "stack.replacement"),
    "Block misses": lambda record: _sum(record, "data.block", "stack.block"),
    "Steals": lambda record: _sum(record, "steals"),
    "All misses": lambda record: _sum(record, "total.misses"),
}
PLOTTED = ("Cache misses", "Block misses", "Steals")


def _side_by_side(page: Page, names: tuple[str, str], pairs: Sequence[Sequence[Record]]) -> Html:
    figures = []
    for title in PLOTTED:
        counts: dict[int, list[tuple[int, int]]] = {}
        for pair in pairs:
            first, second = map(MACHINE_COUNTS[title], pair)
            if first and second:
                counts.setdefault(pair[0]["harts"], []).append((first, second))
        if counts:
            figures.append(page.figure(f"{names[1]}-{title}", plots.agreement(title, names, counts),
                                       f"{title} on {names[0]} and on {names[1]}"))
    heading = [join([title, Html("<br>"), tag("span", name, class_="quiet")])
               for title in MACHINE_COUNTS for name in names]
    rows = [[pair[0]["name"], pair[0]["n"], pair[0]["harts"],
             *(figure_text(count(record)) for count in MACHINE_COUNTS.values() for record in pair)]
            for pair in pairs]
    return join([tag("div", *figures, class_="plots"), table(["", "n", "harts", *heading], rows)])


def platforms(page: Page, records: Sequence[Record], reference: str) -> Iterator[Html]:
    """Each other platform beside `reference`, on the runs that both have."""
    def key(record: Record) -> tuple[object, ...]:
        return tuple(value(record, name) for name in SAME_RUN)

    by_platform = grouped(records, lambda record: str(record.get("platform")))
    own = {key(record): record for record in by_platform.pop(reference, [])}
    for platform, others in by_platform.items():
        if pairs := [(own[key(other)], other) for other in others if key(other) in own]:
            yield _side_by_side(page, (reference, platform), pairs)

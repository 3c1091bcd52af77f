"""Two things side by side: a control and its twin, and one machine and another."""
import statistics
from collections.abc import Callable, Iterator, Sequence

from ..records import Record, value
from . import plots
from .bounds import CONTROLS
from .markup import Html, Page, figure_text, join, table, tag
from .runs import Run, fullest, grouped

SAME_RUN = ("name", "n", "harts", "seed", "grain", "shape", "isa", "cache.bytes", "cache.ways",
            "cache.line")
TWIN_COLUMNS: dict[str, Callable[[Run], int | None]] = {
    "steals": lambda run: run.steals,
    "block misses": lambda run: run.block_misses,
    "of which false sharing": lambda run: run.false_sharing,
    "largest block delay": lambda run: run.block_delay,
    "cache misses": lambda run: run.cache_misses,
    "cycles": lambda run: run.cycles,
}


def _mean(counts: Sequence[int | None]) -> str | None:
    known = [count for count in counts if count is not None]
    return figure_text(statistics.fmean(known)) if len(known) == len(counts) else None


def _twins(page: Page, control: str, runs: Sequence[Run]) -> Html | None:
    twin, rule = CONTROLS[control]
    settings = grouped((run for run in runs if run.name in (control, twin)),
                       lambda run: (run.fine, run.size))
    shared = [same for same in settings.values() if len({run.name for run in same}) == 2]
    figures, rows = [], []
    by_grain = grouped(shared, lambda same: same[0].fine)
    for fine in sorted(by_grain, reverse=True):
        chosen = fullest(by_grain[fine])
        pair = {name: [run for run in chosen if run.name == name] for name in (control, twin)}
        setting = f"n = {chosen[0].size.n}" + (", GRAIN=1" if fine else "")
        figures.append(page.figure(
            f"{control}-twin-{'fine' if fine else 'default'}",
            plots.twins(setting, "block misses", pair, lambda run: run.block_misses),
            f"Block misses of {control} and {twin}"))
        for name, own in pair.items():
            most = max(run.harts for run in own)
            rows.append([f"{name}, {setting}, {most} harts",
                         *(_mean([column(run) for run in own if run.harts == most])
                           for column in TWIN_COLUMNS.values())])
    if not rows:
        return None
    return join([tag("h3", f"{control} and {twin}"), tag("p", rule),
                 tag("div", *figures, class_="plots"), table(["", *TWIN_COLUMNS], rows)])


def controls(page: Page, runs: Sequence[Run]) -> list[Html]:
    return [found for control in CONTROLS if (found := _twins(page, control, runs))]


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


def machines(page: Page, records: Sequence[Record], reference: str) -> Iterator[Html]:
    """Each other platform beside `reference`, on the runs that both have."""
    def key(record: Record) -> tuple[object, ...]:
        return tuple(value(record, name) for name in SAME_RUN)

    platforms = grouped(records, lambda record: str(record.get("platform")))
    own = {key(record): record for record in platforms.pop(reference, [])}
    for platform, others in platforms.items():
        if pairs := [(own[key(other)], other) for other in others if key(other) in own]:
            yield _side_by_side(page, (reference, platform), pairs)

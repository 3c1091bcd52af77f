"""The page's verdicts, and the plots behind them for each algorithm."""
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from . import plots
from .bounds import BOUNDS, CONTROLS
from .claims import Claim, Finding, Verdict, findings
from .markup import Html, Page, figure_text, join, table, tag
from .runs import Run, grouped

MARKS = {Verdict.HOLDS: "✓", Verdict.RISING: "↗", Verdict.FAILS: "✗", Verdict.UNTESTED: "?"}


@dataclass
class Algorithm:
    name: str
    anchor: str
    runs: dict[bool, list[Run]]  # by whether the grain is 1
    findings: dict[Claim, dict[bool, Finding]]

    def link(self) -> Html:
        return join([tag("a", self.name, href=f"#{self.anchor}"),
                     tag("span", " control", class_="quiet") if self.name in CONTROLS else None])


def analyse(runs: Sequence[Run]) -> list[Algorithm]:
    """The paper's algorithms in their usual order, then any others that were stolen from."""
    by_name = grouped(runs, lambda run: run.name)
    algorithms: list[Algorithm] = []
    for name in (name for name in dict.fromkeys([*BOUNDS, *by_name]) if name in by_name):
        by_grain = dict(sorted(grouped(by_name[name], lambda run: run.fine).items(), reverse=True))
        judged = {fine: findings(same) for fine, same in by_grain.items()}
        by_claim = {claim: {fine: found[claim] for fine, found in judged.items() if claim in found}
                    for claim in Claim if any(claim in found for found in judged.values())}
        if by_claim:
            anchor = name if name in BOUNDS else f"experiment-{len(algorithms)}"
            algorithms.append(Algorithm(name, anchor, by_grain, by_claim))
    return algorithms


def badge(verdict: Verdict, text: str | None, title: str = "") -> Html:
    return tag("span", f"{MARKS[verdict]} {text}", class_=f"verdict {verdict.name.lower()}",
               title=title or verdict.value)


def _trend_text(finding: Finding) -> str:
    return " and ".join(f"{axis} to the power {power:.2f}"
                        for axis, power in finding.growing.items())


def verdict_table(algorithms: Sequence[Algorithm]) -> Html:
    def cell(found: Mapping[bool, Finding]) -> Html | None:
        return join(badge(finding.verdict, figure_text(finding.constant or 0),
                          f"{plots.GRAIN_NAMES[fine]}: {finding.verdict.value}")
                    for fine, finding in found.items()) or None

    bounds = ("Q", "p h(t)", "C(S, n)", "S B", "the time bound")
    heading = [join([claim.value, Html("<br>"), tag("span", f"against {bound}", class_="quiet")])
               for claim, bound in zip(Claim, bounds)]
    return table(["", *heading], (
        [algorithm.link(), *(cell(algorithm.findings.get(claim, {})) for claim in Claim)]
        for algorithm in algorithms), "verdicts")


def exceptions(algorithms: Sequence[Algorithm]) -> Iterator[list[object]]:
    for algorithm in algorithms:
        for claim, found in algorithm.findings.items():
            for fine, finding in found.items():
                if finding.verdict is Verdict.FAILS:
                    yield [algorithm.link(), plots.GRAIN_NAMES[fine], claim.value.lower(),
                           figure_text(finding.worst), _trend_text(finding)]


def _caption(found: Mapping[bool, Finding]) -> Iterator[Html]:
    for fine, finding in found.items():
        facts = [f"constant {figure_text(finding.constant or 0)}",
                 f"worst {figure_text(finding.worst)}"]
        if finding.exponent is not None:
            facts.append(f"exponent {finding.exponent:.2f}")
        if zeros := sum(point.measured == 0 for point in finding.points):
            facts.append(f"0 at {zeros} of {len(finding.points)} points")
        trend = f" The ratio grows as {_trend_text(finding)}." if finding.growing else ""
        yield tag("p", badge(finding.verdict, plots.GRAIN_NAMES[fine]),
                  f" {', '.join(facts)}.{trend}")


def _plot(algorithm: Algorithm, claim: Claim) -> str:
    if claim is Claim.TIME:
        return plots.speed_up(algorithm.runs)
    x_label, y_label = {
        Claim.MISSES: ("Q", "cache misses"), Claim.STEALS: ("p h(t)", "steals"),
        Claim.EXTRA: ("C(S, n)", "cache misses beyond one hart's"),
        Claim.BLOCK: ("S B", "block misses")}[claim]
    return plots.against_bound(claim.value, x_label, y_label, algorithm.findings[claim])


def details(page: Page, algorithm: Algorithm) -> Html:
    figures = [page.figure(f"{algorithm.name}-{claim.name.lower()}", _plot(algorithm, claim),
                           f"{algorithm.name}: {claim.value.lower()} against the bound",
                           "Cycles lost, against the bound:" if claim is Claim.TIME else None,
                           *_caption(found))
               for claim, found in algorithm.findings.items()]
    bounds = BOUNDS.get(algorithm.name)
    about = [tag("p", bounds.origin if bounds else
                 "Not one of the paper's algorithms, so only the general bound S B applies.")]
    for symbol, formula in zip(("Q", "h(t)", "C(S, n)"), bounds.formulas if bounds else ()):
        about.append(tag("p", tag("b", symbol), f" = {formula}"))
    for fine, runs in algorithm.runs.items():
        sizes = ", ".join(str(n) for n in sorted({run.size.n for run in runs}))
        grains = "" if fine else f" ({', '.join(sorted({str(run.grain) for run in runs}))})"
        about.append(tag("p", f"{plots.GRAIN_NAMES[fine]}{grains}: n = {sizes}"))
    return join([tag("h3", algorithm.name, id=algorithm.anchor),
                 tag("div", tag("div", *about, class_="quiet"), *figures, class_="plots")])

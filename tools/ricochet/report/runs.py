"""Records in the paper's terms."""
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from ..records import Record, value
from .bounds import WORD_BYTES, Size

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)

NEEDED = ("cycles", "forks", "steals", "cache.bytes", "cache.line",
          *(f"{region}.{count}" for region in ("data", "stack")
            for count in ("cold", "replacement", "block")))
MACHINE = ("platform", "isa", "mode", "order", "miss_cost", "shape", "swept")


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def algorithm_count(record: Record, count: str) -> int:
    """The paper charges the scheduler's own misses to the cost of a steal."""
    return int(value(record, f"data.{count}") + value(record, f"stack.{count}"))


@dataclass(frozen=True)
class Run:
    name: str
    size: Size
    harts: int
    seed: int | None
    grain: int | None
    cycles: int
    miss_cost: int | None
    forks: int
    steals: int
    cache_misses: int
    block_misses: int
    data_block_misses: int
    block_delay: int | None

    @property
    def fine(self) -> bool:
        """Whether it has the paper's constant-size leaves."""
        return self.grain == 1

    @staticmethod
    def of(record: Record) -> "Run":
        size = Size(record["n"], value(record, "cache.line") / WORD_BYTES,
                    value(record, "cache.bytes") / WORD_BYTES)
        return Run(record["name"], size, record["harts"], record.get("seed"), record.get("grain"),
                   record["cycles"], record.get("miss_cost"), record["forks"], record["steals"],
                   algorithm_count(record, "cold") + algorithm_count(record, "replacement"),
                   algorithm_count(record, "block"), value(record, "data.block"),
                   record.get("max_block_delay"))


def fullest(sizes: Iterable[list[Run]]) -> list[Run]:
    """The runs of the size that has the most numbers of harts; among those, the largest."""
    return max(sizes, key=lambda runs: (len({run.harts for run in runs}), runs[0].size.n))


def is_usable(record: Record) -> bool:
    """A right answer, with its misses classified."""
    return (record["ok"] and all(value(record, name) is not None for name in NEEDED)
            and all(value(record, name) for name in ("n", "harts", "cycles", "cache.line",
                                                     "cache.bytes"))
            and value(record, "cache.line") >= WORD_BYTES)


def associativity(record: Record) -> str:
    cache = record["cache"]
    if cache.get("ways") is None:
        return "unknown"
    is_full = cache["ways"] * cache["line"] == cache["bytes"]
    return "fully associative" if is_full else f"{cache['ways']}-way"


def machines(records: Iterable[Record]) -> list[list[Record]]:
    """Usable records that can be set against each other, the largest set first."""
    sets = grouped(filter(is_usable, records), lambda record: (
        associativity(record), *(value(record, name) for name in MACHINE)))
    return sorted(sets.values(), key=len, reverse=True)

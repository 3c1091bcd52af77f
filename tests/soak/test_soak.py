"""A taste of `make soak`, and that it notices what it should."""
from collections import Counter, defaultdict

import pytest

import soak

BOOT = ("qemu", {"RUN": "sum", "N": 5, "HARTS": 2, "ORDER": "fast"})
OTHER = ("qemu", BOOT[1] | {"HARTS": 3})
RECORD = {"name": "sum", "harts": 2, "isa": "rv64gc", "digest": "aa", "cycles": 7}


def disagreements(boots, records):
    return list(soak.compare(boots, [[each] for each in records], defaultdict(Counter)))


@pytest.mark.slow
def test_a_short_soak_passes():
    failures, tally = soak.soak(seed=2, runs=60)
    assert failures == []
    assert len(tally["simulator"]) == 4 and tally["compared"]["digests"] > 30


def test_differing_digests_come_with_both_commands():
    assert disagreements([BOOT, OTHER], [RECORD, RECORD | {"cycles": 8}]) == []
    assert disagreements([BOOT, OTHER], [RECORD, RECORD | {"digest": "ab"}]) == [
        "sum's digests differ\n  make qemu RUN=sum N=5 HARTS=2 ORDER=fast\n"
        "  make qemu RUN=sum N=5 HARTS=3 ORDER=fast"]


def test_counts_must_repeat():
    assert disagreements([BOOT, BOOT], [RECORD, RECORD]) == []
    assert "do not repeat" in disagreements([BOOT, BOOT], [RECORD, RECORD | {"cycles": 8}])[0]


def test_a_boot_passes_or_says_why_not():
    records, fault = soak.run_boot(BOOT)
    assert (len(records), fault) == (1, None)
    assert "unknown experiment" in soak.run_boot(("qemu", BOOT[1] | {"RUN": "none"}))[1]

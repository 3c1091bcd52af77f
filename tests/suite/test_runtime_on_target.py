from pathlib import Path

import pytest

from support import ROOT, run

APP = Path(__file__).with_name("migration.c")


@pytest.mark.parametrize("isa", ["rv64gc", "rv32imac"])
def test_registers_survive_usurpation_and_teams_work_in_every_phase(isa):
    result = run(APP=APP, ISA=isa, HARTS=8)
    assert result.status == 0, result.output
    migration, every_phase, many_forks = result.records
    assert migration["usurpations"] > 10 and migration["forks"] == 2**10 - 1
    assert every_phase["name"] == "every_phase"
    assert many_forks["forks"] == 2**32 - 3 + 7


@pytest.mark.parametrize("harts", [1, 2, 3, 8, 64])
def test_fib_forks_once_for_each_inner_call(harts):
    result = run(RUN="fib,counters_packed,counters_padded", N=20, HARTS=harts)
    assert result.status == 0, result.output
    assert result.records[0]["forks"] == 10946 - 1  # fib(21) leaves
    assert (result.records[0]["steals"] > 0) == (harts > 1)


def test_the_example():
    result = run(APP=ROOT / "examples/dot_product.c")
    assert result.status == 0, result.output
    assert [record["name"] for record in result.records] == ["dot_product"]

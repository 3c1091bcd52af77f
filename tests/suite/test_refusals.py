"""What the firmware refuses, it refuses before it runs anything."""
import pytest

from support import run


@pytest.mark.parametrize("variables, cause", [
    (dict(RUN="fib,scna"), 'unknown experiment "scna"'),
    (dict(RUN="fib,"), ""),
    (dict(OPTIONS="colour=blue"), "colour"),
    (dict(OPTIONS="report=loud"), "must be one of both, table, stream"),
    (dict(HARTS=0), "HARTS"),
    (dict(CACHE="24K"), "power"),
    (dict(CACHE=256), "CACHE"),
    (dict(RUN="scan", N=4_000_000_000), "too large for RAM"),
    (dict(RUN="mm_depth_n", N=4_000_000_000), "mm_depth_n"),
    (dict(RUN="sum,fib", N=94), "fib takes an N of at most 93"),
    (dict(RUN="fft", N=1000), "power of two"),
    (dict(RUN="fib", SHAPE="star"), "has the shape star"),
    (dict(STACK="256M"), "cannot hold"),
], ids=str)
def test_refusal_names_the_cause(variables, cause):
    result = run(**variables)
    assert result.status != 0 and not result.records
    assert "error" in result.output and cause in result.output

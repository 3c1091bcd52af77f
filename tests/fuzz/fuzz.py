"""Fuzzes each parser in turn (make fuzz)."""
import argparse
import sys

import native_fuzzers
import python_fuzzers

FUZZERS = {name: module.fuzz for module in (native_fuzzers, python_fuzzers)
           for name in module.TARGETS}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=60, help="for each parser")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--run", default="", help="parsers, separated by commas")
    options = parser.parse_args()
    names = options.run.split(",") if options.run else list(FUZZERS)
    if not set(names) <= set(FUZZERS):
        parser.error(f"the parsers are {', '.join(FUZZERS)}")
    if not 0 < options.seconds < 1 << 31 or not 0 < options.seed < 1 << 31:
        parser.error("the time and the seed must be from 1 to 2^31 - 1")
    failed = False
    for name in names:
        passed, report = FUZZERS[name](name, native_fuzzers.ROOT / "build/fuzz", options.seed,
                                       seconds=options.seconds)
        print(f"{name}: {'' if passed else 'FAILED: '}{report}", flush=True)
        failed |= not passed
    return failed


if __name__ == "__main__":
    sys.exit(main())

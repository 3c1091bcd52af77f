"""Boots the firmware many times over, in seeded configurations, and compares the results.

Each problem (experiments, size, seed and shape) is solved in several configurations. Every check
must pass, the digests must agree, and a repeated configuration must repeat its counts exactly.
"""
import argparse
import json
import random
import subprocess
import sys
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

RICOCHET = [sys.executable, str(Path(__file__).resolve().parents[2] / "bin/ricochet")]
BOOTS_PER_PROBLEM = 4
PHASE_SECONDS = 120  # for the firmware's own watchdog
BOOT_SECONDS = 1200  # a first boot waits for its build
SOC_SHARE = 0.2  # of problems, which are then small and have one boot on the SoC
KEY_SHAPES = ("sorted", "reversed", "few", "equal")
GRAPH_SHAPES = ("path", "star", "grid", "empty")


@dataclass(frozen=True)
class Family:
    experiments: str
    largest: int
    largest_on_soc: int
    shapes: tuple = ()


FAMILIES = [
    Family("sum scan scan_padded", 20000, 600, KEY_SHAPES),
    Family("sort", 6000, 300, KEY_SHAPES),
    Family("transpose rm_to_bi bi_to_rm bi_to_rm_gapped bi_to_rm_fft bi_to_rm_direct", 100, 16,
           KEY_SHAPES),
    Family("mm_depth_n mm_depth_log strassen mm_in_place", 32, 8, KEY_SHAPES),
    Family("fft", 2048, 32),
    Family("list_rank", 1500, 100, ("sorted", "reversed", "path", "few", "empty")),
    Family("components", 300, 24, GRAPH_SHAPES),
    Family("fib", 20, 13),
    Family("counters_packed counters_padded", 1000, 200),
]


def draw_problem(pick, on_soc):
    family = pick.choice(FAMILIES)
    names = family.experiments.split()
    largest = family.largest_on_soc if on_soc else family.largest
    n = pick.randint(0, largest) if pick.random() < 0.7 else int(largest ** pick.random())
    if names == ["fft"]:
        n = 1 << n.bit_length() >> 1
    return {"RUN": ",".join(pick.sample(names, min(3, len(names)))), "N": n,
            "SEED": pick.getrandbits(pick.choice([8, 64])),
            "SHAPE": pick.choice(family.shapes) if family.shapes and pick.random() < 0.4 else None}


def draw_qemu(pick):
    order = pick.choice(["fast", "strict", "free"])
    machine = pick.choices(["virt", "spike", "sifive_u"], [8, 1, 1])[0]
    isa = pick.choice(["rv64gc", "rv64gc", "rv64imac", "rv32imac", "rv32ima"])
    # Free-running harts spin, so very many of them would only wait for the host's cores.
    most = {"spike": 8, "sifive_u": 4}.get(machine, 16 if order == "free" else 64)
    harts = pick.choices([1, 2, 3, 4, 5, 8, 16, 33, 64], [2, 6, 6, 6, 3, 4, 2, 1, 1])[0]
    chosen = {"ORDER": order, "MACHINE": machine, "ISA": isa, "HARTS": min(harts, most),
              "MODE": "sbi" if "64" in isa and pick.random() < 0.4 else "m",
              "LINE": pick.choice([16, 64, 64, 256]), "RAM": pick.choice(["128M", "1G"])}
    if order != "free":
        chosen |= {"CACHE": pick.choice(["2K", "32K"]), "WAYS": pick.choice([1, 4, 8]),
                   "MISS_COST": pick.choice([0, 7, 40, 300])}
    return chosen


def draw_soc(pick):
    """Few shapes, since each is another build of the simulator."""
    return {"HARTS": pick.choice([2, 4]), "LATENCY": pick.choice([1, 5, 20, 61]),
            "MODE": "sbi" if pick.random() < 0.1 else "m"}


def draw_boots(seed, number, with_soc):
    """One problem's boots, each as (make target, variables)."""
    pick = random.Random(f"{seed}/{number}")
    on_soc = pick.random() < SOC_SHARE
    problem = draw_problem(pick, on_soc)
    boots = []
    for index in range(BOOTS_PER_PROBLEM):
        if index == 0 or problem["RUN"] != "fft":  # its rounding depends on the grain
            grain = pick.choice([None, None, 1, 2, 7, 16, 100])
        target = "verilator" if with_soc and on_soc and index == 0 else "qemu"
        chosen = problem | (draw_soc if target == "verilator" else draw_qemu)(pick)
        chosen |= {"GRAIN": grain, "TIMEOUT": PHASE_SECONDS}
        boots.append((target, {name: text for name, text in chosen.items() if text is not None}))
    if boots[1][1]["ORDER"] != "free" and pick.random() < 0.25:
        boots[-1] = boots[1]
    return boots


def words_of(variables):
    return [f"{name}={value}" for name, value in variables.items()]


def command_of(boot):
    return " ".join(["make", boot[0], *words_of(boot[1])])


def counts_add_up(counts):
    return counts["cold"] is None or (
        counts["misses"] == counts["cold"] + counts["replacement"] + counts["block"]
        and counts["block"] == counts["true_sharing"] + counts["false_sharing"])


def run_boot(boot):
    """Its records, and what went wrong or None."""
    target, variables = boot
    try:
        done = subprocess.run([*RICOCHET, "run", "--target", target, "JSON=-",
                               *words_of(variables)], capture_output=True, text=True,
                              errors="replace", timeout=BOOT_SECONDS)
    except subprocess.TimeoutExpired:
        return [], f"no end after {BOOT_SECONDS} s"
    if done.returncode or "ricochet: warning" in done.stderr:
        return [], f"status {done.returncode}\n{done.stderr[-1000:]}"
    records = [json.loads(line) for line in done.stdout.splitlines()]
    passed = [(each["name"], each["harts"]) for each in records if each["ok"]]
    if passed != [(name, variables["HARTS"]) for name in variables["RUN"].split(",")]:
        return records, "a record is missing or wrong"
    if not all(counts_add_up(counts) for each in records
               for counts in (each["total"], each["data"], each["stack"], *each["per_hart"])):
        return records, "its counts do not add up"
    return records, None


def result_key(record):
    """Records of one problem with the same key must have the same digest."""
    if record["name"] == "fft":  # only an FPU fuses a multiply with an add
        return record["name"], record["isa"] == "rv64gc"
    return record["name"], record["harts"] if record["name"].startswith("counters") else None


def compare(boots, records_of_boots, tally):
    """Each way in which the boots of one problem disagree."""
    digests, repeats = {}, {}
    for boot, records in zip(boots, records_of_boots):
        command = command_of(boot)
        for record in records:
            if first := digests.get(result_key(record)):
                tally["compared"]["digests"] += 1
                if first[0] != record["digest"]:
                    yield f"{record['name']}'s digests differ\n  {first[1]}\n  {command}"
            else:
                digests[result_key(record)] = record["digest"], command
        if records and command in repeats and boot[1]["ORDER"] != "free":
            tally["compared"]["repeated boots"] += 1
            if repeats[command] != records:
                yield f"its counts do not repeat\n  {command}"
        repeats[command] = records


def count(boot, records, tally):
    target, variables = boot
    tally["simulator"][f"QEMU {variables['ORDER']}" if target == "qemu" else "SoC"] += 1
    for name, absent in (("MACHINE", "soc"), ("ISA", "rv64imac"), ("MODE", ""), ("HARTS", ""),
                         ("GRAIN", "tuned")):
        tally[name][variables.get(name, absent)] += 1
    for record in records:
        tally["experiments"][record["name"]] += 1
        for name in ("steals", "usurpations"):
            tally["scheduler"][name] += record[name]


def soak(seed, runs, with_soc=True, report=print):
    """Returns the failures, and what was covered."""
    def solve(number):
        boots = draw_boots(seed, number, with_soc)[:runs - number * BOOTS_PER_PROBLEM]
        return boots, [run_boot(boot) for boot in boots]

    failures, tally, reported = [], defaultdict(Counter), time.monotonic()
    pool = ThreadPoolExecutor(2)
    try:
        for boots, outcomes in pool.map(solve, range(-(-runs // BOOTS_PER_PROBLEM))):
            found = list(compare(boots, [records for records, _ in outcomes], tally))
            for boot, (records, fault) in zip(boots, outcomes):
                count(boot, records, tally)
                found += [f"{fault}\n  {command_of(boot)}"] if fault else []
            for failure in found:
                report(f"FAILED: {failure}")
            failures += found
            if time.monotonic() > reported + 30:
                reported = time.monotonic()
                report(f"{tally['simulator'].total()} of {runs} boots, {len(failures)} failures")
    except KeyboardInterrupt:
        report("interrupted")
    finally:
        pool.shutdown(cancel_futures=True)
    return failures, tally


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=2000, help="how many boots")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--soc", choices=["0", "1"], default="1", help="0 keeps to QEMU")
    options = parser.parse_args()
    if options.runs < 1:
        parser.error("the number of runs must be at least 1")
    sys.stdout.reconfigure(line_buffering=True)
    failures, tally = soak(options.seed, options.runs, options.soc == "1")
    for heading, counts in tally.items():
        ordered = sorted(counts.items(), key=lambda item: str(item[0]).rjust(3))
        print(f"{heading:12}", "; ".join(f"{name}: {total}" for name, total in ordered))
    boots = tally["simulator"].total()
    print(f"{boots} boots, {tally['experiments'].total()} experiments, {len(failures)} failures")
    return bool(failures) or boots < options.runs


if __name__ == "__main__":
    sys.exit(main())

"""Builds a simulator from RTL other than rtl/."""
from ricochet import build, soc_build
from support import ROOT, execute


def simulator_of(rtl, folder, *variables):
    def make(goal):
        made = execute(["make", "-f", soc_build.MAKEFILE, f"RTL={rtl}", f"OUT={folder}",
                        f"HARNESS=build/{soc_build.HARNESS}", *variables, goal], cwd=ROOT)
        assert made.status == 0, made.output[-4000:]

    make("rtl")
    with build.locked(soc_build.HARNESS) as harness:
        soc_build.update_harness(harness)
        make("link")
    return folder / "soc"

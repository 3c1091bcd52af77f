"""What every plot shares: its look, its axes, and becoming SVG."""
import io
import warnings
from collections.abc import Iterable
from typing import Any

import matplotlib
from matplotlib import ticker
from matplotlib.figure import Figure

Axes = Any  # Debian's matplotlib has no type annotations

BLUE, ORANGE, GREEN, RED = "#0b72b5", "#e08214", "#1b9467", "#c8372d"
GREY, INK = "#8a93a1", "#1c2330"
PANEL = (3.9, 3.0)  # inches

matplotlib.rcdefaults()  # a user's matplotlibrc must not change the page
matplotlib.rcParams.update({
    "svg.fonttype": "none", "svg.hashsalt": "ricochet", "text.parse_math": False,
    "font.size": 9, "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"], "text.color": INK,
    "axes.titlesize": 10, "axes.titleweight": "bold", "axes.titlelocation": "left",
    "axes.spines.top": False, "axes.spines.right": False, "axes.edgecolor": GREY,
    "axes.grid": True, "axes.axisbelow": True, "grid.color": "#e9ecf1",
    "xtick.labelsize": 8, "ytick.labelsize": 8, "legend.fontsize": 8, "legend.frameon": False,
    "lines.markersize": 4, "lines.linewidth": 1.4,
})


def short(number: float, _position: object = None) -> str:
    for suffix, unit in (("G", 1e9), ("M", 1e6), ("k", 1e3)):
        if abs(number) >= unit:
            return f"{number / unit:g}{suffix}"
    return f"{number:g}"


def panel(title: str, x_label: str, y_label: str, size: tuple[float, float] = PANEL) -> Axes:
    axes = Figure(size).add_subplot()
    width, height = size
    axes.figure.subplots_adjust(0.62 / width, 0.48 / height, 1 - 0.15 / width, 1 - 0.3 / height)
    axes.set(title=title, xlabel=x_label, ylabel=y_label)
    return axes


def logarithmic(axes: Axes, side: str, ticks: Iterable[float] | None = None) -> None:
    """Call it after plotting. Without `ticks`, they are as dense as the range allows."""
    getattr(axes, f"set_{side}scale")("log")
    axis = getattr(axes, f"{side}axis")
    axis.set_minor_locator(ticker.NullLocator())
    if ticks is not None:
        axis.set_major_locator(ticker.FixedLocator(sorted(set(ticks))))
        axis.set_major_formatter(ticker.StrMethodFormatter("{x:.0f}"))
        return
    low, high = getattr(axes, f"get_{side}lim")()
    steps = (1,) if high / low > 600 else (1, 3) if high / low > 30 else (1, 2, 5)
    axis.set_major_locator(ticker.LogLocator(subs=steps, numticks=12))
    axis.set_major_formatter(ticker.FuncFormatter(short))


def to_svg(axes: Axes) -> str:
    text = io.StringIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser draws the text, in its own fonts
        axes.figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None})
    return text.getvalue()

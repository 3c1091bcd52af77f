"""The paper's bounds (Cole and Ramachandran, arXiv 1103.4142), with every constant set to 1.

n is the experiment's size, B and M are the words in a line and in a cache, and S is the number of
steals. A steal costs what a miss costs (s = b), as in the paper's statements of optimality.
"""
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

WORD_BYTES = 8
STRASSEN = math.log2(7)


def log(x: float) -> float:
    """Base 2, and at least 1, so that a bound never vanishes."""
    return math.log2(max(x, 2))


@dataclass(frozen=True)
class Size:
    n: float
    B: float
    M: float


@dataclass(frozen=True)
class Bounds:
    origin: str
    misses: Callable[[Size], float]  # Q
    height: Callable[[Size], float]  # h(t)
    extra: Callable[[Size, float], float]  # C(S, n)
    formulas: tuple[str, str, str]  # those three, for the reader
    dimensions: int = 1  # the input has n to this power elements


def _passes(z: Size) -> float:
    return max(1, log(z.n) / log(z.M))


def _sort_extra(z: Size, steals: float) -> float:
    """Theorem 7.1: j is the first level of recursion with as many subproblems as steals."""
    j = next(j for j in itertools.count(1)
             if steals <= 2**j * z.n / z.M**(0.5**j) * _passes(z))
    return float(2**j * z.n / z.B * _passes(z))


def _product_misses(z: Size) -> float:
    return z.n**3 / (z.B * math.sqrt(z.M)) + z.n**2 / z.B


def _strassen_misses(z: Size) -> float:
    return float(z.n**STRASSEN / (z.B * z.M**(STRASSEN / 2 - 1)) + z.n**2 / z.B)


def _logs_times_sort(logs: int, origin: str) -> Bounds:
    factor = "log n" if logs == 1 else "log² n"
    misses, height, extra = (f"{factor} · ({formula})" for formula in SORT.formulas)
    return Bounds(origin, lambda z: log(z.n)**logs * SORT.misses(z),
                  lambda z: log(z.n)**logs * SORT.height(z),
                  lambda z, S: log(z.n)**logs * SORT.extra(z, S), (misses, height, extra))


BP = Bounds("A BP computation: Theorem 7.1 (i).",
            lambda z: z.n / z.B, lambda z: log(z.n) + z.B, lambda z, S: S,
            ("n/B", "log n + B", "S"))
MATRIX_BP = Bounds("A BP computation on n² words: Theorem 7.1 (ii).",
                   lambda z: z.n**2 / z.B, lambda z: log(z.n**2) + z.B, lambda z, S: S,
                   ("n²/B", "log n² + B", "S"), dimensions=2)
RM_TO_BI = replace(MATRIX_BP, origin="Section 4.3, with its proof's one miss for each steal.",
                   extra=lambda z, S: z.n * math.sqrt(S) + S,
                   formulas=("n²/B", "log n² + B", "n √S + S"))
BI_TO_RM = Bounds(
    "Section 4.3. The lemma states (n²/B) S extra misses; its proof gives the (n²/B) log S used "
    "here, with one miss for each steal.",
    lambda z: z.n**2 / z.B * max(1, log(z.n**2) / log(z.M)),
    lambda z: log(z.n)**2 + z.B * log(z.n), lambda z, S: z.n**2 / z.B * log(S) + S,
    ("(n²/B) log n² / log M", "log² n + B log n", "(n²/B) log S + S"), dimensions=2)
BI_TO_RM_FFT = Bounds(
    "Not stated in the paper: derived by its method, for one collection of calls of size √n.",
    lambda z: z.n**2 / z.B * log(2 * log(z.n**2) / log(z.M)),
    lambda z: log(z.n**2) + z.B * log(log(z.n**2)),
    lambda z, S: z.n**2 / z.B * log(log(z.n**2)) + z.n * math.sqrt(S) + S,
    ("(n²/B) (1 + log (log n² / log M))", "log n² + B log log n²",
     "(n²/B) log log n² + n √S + S"), dimensions=2)
DEPTH_LOG_PRODUCT = Bounds(
    "Section 3 and Lemma 7.1; Q includes reading the input.",
    _product_misses, lambda z: log(z.n)**2 + z.B * log(z.n),
    lambda z, S: _product_misses(z) + math.cbrt(S) * z.n**2 / z.B + S,
    ("n³/(B √M) + n²/B", "log² n + B log n", "Q + ∛S n²/B + S"), dimensions=2)
DEPTH_N_PRODUCT = replace(DEPTH_LOG_PRODUCT, height=lambda z: z.n + z.n * math.sqrt(z.B),
                          formulas=("n³/(B √M) + n²/B", "n + n √B", "Q + ∛S n²/B + S"))
STRASSEN_PRODUCT = Bounds(
    "Not stated in the paper: Section 3's argument with seven calls, and L = log 7.",
    _strassen_misses, DEPTH_LOG_PRODUCT.height,
    lambda z, S: _strassen_misses(z) + math.pow(S, 1 - 2 / STRASSEN) * z.n**2 / z.B + S,
    ("n^L / (B M^(L/2 − 1)) + n²/B", "log² n + B log n", "Q + S^(1 − 2/L) n²/B + S"), dimensions=2)
SORT = Bounds(
    "Theorem 7.1 (iii) and (iv); j is the first level of recursion with S subproblems.",
    lambda z: z.n / z.B * _passes(z),
    lambda z: log(z.n) * log(log(z.n)) + z.B * log(z.n) / log(z.B), _sort_extra,
    ("(n/B) log n / log M", "log n log log n + B log n / log B", "2^j (n/B) log n / log M"))

BOUNDS = {
    "sum": BP,
    "scan": BP,
    "scan_padded": BP,
    "transpose": MATRIX_BP,
    "rm_to_bi": RM_TO_BI,
    "bi_to_rm": BI_TO_RM,
    "bi_to_rm_gapped": replace(RM_TO_BI, origin="Not stated in the paper: held to the bounds of "
                               "rm_to_bi, which also has one side in rows."),
    "bi_to_rm_fft": BI_TO_RM_FFT,
    "mm_depth_n": DEPTH_N_PRODUCT,
    "mm_depth_log": DEPTH_LOG_PRODUCT,
    "strassen": STRASSEN_PRODUCT,
    "fft": SORT,
    "sort": SORT,
    "list_rank": _logs_times_sort(1, "Section 7: at most log n times the sort's bounds."),
    "components": _logs_times_sort(2, "Section 7: at most log n times list ranking's bounds."),
    "mm_in_place": replace(DEPTH_N_PRODUCT, origin="A control, held to the bounds of mm_depth_n, "
                           "which the paper does not promise it."),
    "bi_to_rm_direct": replace(RM_TO_BI, origin="A control, held to the bounds of rm_to_bi, "
                               "which the paper does not promise it."),
}

# Each control, its well-behaved twin, and the rule that it breaks.
CONTROLS = {
    "counters_packed": ("counters_padded", "Each hart's counter shares a line with the others'."),
    "bi_to_rm_direct": ("bi_to_rm", "A stolen tile writes pieces of many rows, not O(1) lines."),
    "mm_in_place": ("mm_depth_n", "Each word of the product is written n times, not O(1)."),
}

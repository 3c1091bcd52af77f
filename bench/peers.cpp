// What Ricochet is compared with, as a RISC-V Linux program: peers NAME N. count_plugin.c counts
// the instructions between the marks. Exits with 0 if the result is right.
#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <cstdlib>
#include <numeric>
#include <string>
#include <vector>

#include <ricochet/experiment.h>

namespace {

using words = std::vector<uint64_t>;
using point = std::complex<double>;

template <typename Work> void counted(Work work) {
    __asm__ volatile("slti zero, zero, 0x521" ::: "memory");
    work();
    __asm__ volatile("slti zero, zero, 0x521" ::: "memory");
}

words random_words(size_t n, uint64_t seed) {
    words made(n);
    for (uint64_t &word : made)
        word = rc_random(&seed);
    return made;
}

// noipa keeps the compiler from merging the calls, which would leave few to count.
__attribute__((noipa)) uint64_t fib_plain(size_t n) {
    if (n < 2)
        return n;
    uint64_t sum = fib_plain(n - 1) + fib_plain(n - 2);
    __asm__("" : "+r"(sum)); // or the second call becomes a loop
    return sum;
}

uint64_t fib_tasks(size_t n) {
    if (n < 2)
        return n;
    uint64_t right = 0;
#pragma omp task shared(right)
    right = fib_tasks(n - 2);
    uint64_t left = fib_tasks(n - 1);
#pragma omp taskwait
    return left + right;
}

bool fib(size_t n, uint64_t (*function)(size_t)) {
    uint64_t result = 0;
#pragma omp parallel num_threads(1)
    counted([&] { result = function(n); });
    return result == uint64_t(std::llround(std::pow((1 + std::sqrt(5)) / 2, n) / std::sqrt(5)));
}

__attribute__((noipa)) void prefix_sums(const uint64_t *in, uint64_t *out, size_t n) {
    uint64_t sum = 0;
    for (size_t i = 0; i < n; i++)
        out[i] = sum += in[i];
}

bool scan(size_t n) {
    words in = random_words(n, 1), out(n);
    counted([&] { prefix_sums(in.data(), out.data(), n); });
    return out.back() == std::accumulate(in.begin(), in.end(), uint64_t{0});
}

__attribute__((noipa)) void multiply(const uint64_t *a, const uint64_t *b, uint64_t *__restrict c,
                                     size_t n) {
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k < n; k++)
            for (size_t j = 0; j < n; j++)
                c[i * n + j] += a[i * n + k] * b[k * n + j];
}

bool product(size_t n) {
    words a = random_words(n * n, 1), b = random_words(n * n, 2), c(n * n);
    counted([&] { multiply(a.data(), b.data(), c.data(), n); });
    uint64_t corner = 0;
    for (size_t k = 0; k < n; k++)
        corner += a[k] * b[k * n + n - 1];
    return c[n - 1] == corner;
}

bool sort(size_t n, bool stable) {
    words keys = random_words(n, 1);
    counted([&] {
        stable ? std::stable_sort(keys.begin(), keys.end()) : std::sort(keys.begin(), keys.end());
    });
    return std::is_sorted(keys.begin(), keys.end());
}

void radix_2(std::vector<point> &x, const std::vector<point> &roots) {
    size_t n = x.size();
    for (size_t i = 1, j = 0; i < n; i++) {
        size_t bit = n / 2;
        for (; j & bit; bit /= 2)
            j ^= bit;
        j ^= bit;
        if (i < j)
            std::swap(x[i], x[j]);
    }
    for (size_t half = 1, step = n / 2; half < n; half *= 2, step /= 2)
        for (size_t begin = 0; begin < n; begin += 2 * half)
            for (size_t k = 0; k < half; k++) {
                point even = x[begin + k], odd = x[begin + half + k] * roots[k * step];
                x[begin + k] = even + odd;
                x[begin + half + k] = even - odd;
            }
}

// An impulse at 1 transforms into the roots of unity.
bool fft(size_t n) {
    std::vector<point> x(n), roots(n / 2);
    for (size_t k = 0; k < n / 2; k++)
        roots[k] = std::polar(1.0, -2 * M_PI * double(k) / double(n));
    x[1] = 1;
    counted([&] { radix_2(x, roots); });
    return std::equal(roots.begin(), roots.end(), x.begin(),
                      [](point root, point got) { return std::abs(root - got) < 1e-12; });
}

} // namespace

int main(int argc, char **argv) {
    if (argc != 3)
        return 2;
    std::string name = argv[1];
    size_t n = std::strtoul(argv[2], nullptr, 10);
    bool right = name == "recursion"          ? fib(n, fib_plain)
                 : name == "libgomp tasks"    ? fib(n, fib_tasks)
                 : name == "serial loop"      ? scan(n)
                 : name == "ikj loop"         ? product(n)
                 : name == "std::sort"        ? sort(n, false)
                 : name == "std::stable_sort" ? sort(n, true)
                                              : name == "radix-2 loop" && fft(n);
    return right ? 0 : 1;
}

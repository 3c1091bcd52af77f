/*
 * Sums and prefix sums of any number of words, modulo 2^64. Call them from an experiment's setup,
 * run or check. docs/algorithms.md gives their bounds.
 */
#ifndef RICOCHET_SCAN_H
#define RICOCHET_SCAN_H

#include <stddef.h>
#include <stdint.h>

/* The most elements in a leaf, unless GRAIN says otherwise. */
#define RC_SCAN_GRAIN 1024

uint64_t rc_sum(const uint64_t *in, size_t n);

/* out[i] = in[0] + ... + in[i]. out may be in itself, but may not overlap it otherwise. */
void rc_scan(uint64_t *out, const uint64_t *in, size_t n);

/* rc_scan as a padded BP computation. Takes up to 32 sqrt(n) more bytes of each stack. */
void rc_scan_padded(uint64_t *out, const uint64_t *in, size_t n);

#endif

/* The 64-bit keys that experiments take as input. */
#ifndef SUITE_SUPPORT_KEYS_H
#define SUITE_SUPPORT_KEYS_H

#include <ricochet.h>

/*
 * Fills keys in one of RC_KEY_SHAPES, or at random for any other shape. Sorted and reversed keys
 * are distinct, and few means eight values. Every shape uses all 64 bits.
 */
void suite_fill_keys(uint64_t *keys, size_t n, rc_shape shape, uint64_t seed);

/* For setup: a new array of the user's n keys if there are any, else of n in the chosen shape. */
uint64_t *suite_keys(size_t n, uint64_t seed);

#endif

/* Sets of a line's bytes: one bit for each, in 64-bit words. */
#ifndef SIM_MODEL_BYTE_SET_H
#define SIM_MODEL_BYTE_SET_H

#include <stdbool.h>
#include <stdint.h>

static inline unsigned byte_set_words(uint64_t line_bytes) {
    return (unsigned)((line_bytes + 63) / 64);
}

static inline bool byte_set_has(const uint64_t *set, unsigned byte) {
    return set[byte / 64] >> byte % 64 & 1;
}

static inline void byte_set_add(uint64_t *set, unsigned offset, unsigned size) {
    if (size < 64 && offset % 64 + size <= 64) {
        set[offset / 64] |= ((UINT64_C(1) << size) - 1) << offset % 64;
        return;
    }
    for (unsigned byte = offset; byte < offset + size; byte++)
        set[byte / 64] |= UINT64_C(1) << byte % 64;
}

static inline bool byte_set_meets(const uint64_t *set, unsigned offset, unsigned size) {
    for (unsigned byte = offset; byte < offset + size; byte++)
        if (byte_set_has(set, byte))
            return true;
    return false;
}

#endif

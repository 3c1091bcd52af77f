/* As much of an instruction as the plugin needs to know. */
#ifndef SIM_QEMU_DECODE_H
#define SIM_QEMU_DECODE_H

#include <stdint.h>

typedef enum instruction_kind {
    KIND_OTHER,
    KIND_LOAD,
    KIND_STORE,
    KIND_AMO,
    KIND_LR,
    KIND_SC,
    KIND_WFI,
    KIND_MARK, /* hal_mark's no-op */
} instruction_kind;

static inline unsigned mark_of(uint32_t bits) {
    return bits >> 20 & 0xf;
}

static inline instruction_kind compressed_kind(uint32_t bits) {
    unsigned quadrant = bits & 3, funct3 = bits >> 13 & 7;
    if (quadrant == 1 || funct3 == 0 || (quadrant == 2 && funct3 == 4))
        return KIND_OTHER;
    if (funct3 == 4) /* Zcb's byte and halfword accesses */
        return bits >> 11 & 1 ? KIND_STORE : KIND_LOAD;
    return funct3 < 4 ? KIND_LOAD : KIND_STORE;
}

static inline instruction_kind kind_of(uint32_t bits) {
    enum { LOAD = 0x03, LOAD_FP = 0x07, STORE = 0x23, STORE_FP = 0x27, ATOMIC = 0x2f };
    enum { LR = 2, SC = 3, WFI = 0x10500073, MARK = 0x52002013, MARK_CODE = 0xf << 20 };
    if ((bits & 3) != 3)
        return compressed_kind(bits);
    switch (bits & 0x7f) {
    case LOAD:
    case LOAD_FP:
        return KIND_LOAD;
    case STORE:
    case STORE_FP:
        return KIND_STORE;
    case ATOMIC:
        return bits >> 27 == LR ? KIND_LR : bits >> 27 == SC ? KIND_SC : KIND_AMO;
    default:
        return bits == WFI ? KIND_WFI : (bits & ~MARK_CODE) == MARK ? KIND_MARK : KIND_OTHER;
    }
}

#endif

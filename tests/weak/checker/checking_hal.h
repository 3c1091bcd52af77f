/*
 * The host's hal, with every ordered access sent to the checker. It is included ahead of each file
 * under test.
 */
#ifndef WEAK_CHECKING_HAL_H
#define WEAK_CHECKING_HAL_H

#include <rc_hal.h>

typedef enum amo_kind { AMO_SWAP, AMO_ADD, AMO_OR } amo_kind;

/* The order asked for on this line, less any part that the command line takes away. */
hal_order weak_order(hal_order order, const char *file, int line);
void weak_fence(hal_order order);

/*
 * An AMO may take effect long after it is issued, unless the hart needs its result. weak_result is
 * declared const so that the compiler drops the call, and the wait, when the result is not used.
 */
unsigned weak_issue(amo_kind kind, uintptr_t *word, uintptr_t operand, hal_order order);
uintptr_t weak_result(unsigned ticket) __attribute__((const));

static inline __attribute__((always_inline)) uintptr_t weak_amo(amo_kind kind, uintptr_t *word,
                                                                uintptr_t value, hal_order order) {
    return weak_result(weak_issue(kind, word, value, order));
}

/* The checker's own files want the plain constants. */
#ifndef WEAK_INSIDE_CHECKER
#define HAL_ACQUIRE weak_order(HAL_ACQUIRE, __FILE__, __LINE__)
#define HAL_RELEASE weak_order(HAL_RELEASE, __FILE__, __LINE__)
#define HAL_ACQ_REL weak_order(HAL_ACQ_REL, __FILE__, __LINE__)
#define hal_fence() weak_fence(HAL_ACQ_REL)
#define hal_swap(...) weak_amo(AMO_SWAP, __VA_ARGS__)
#define hal_fetch_add(...) weak_amo(AMO_ADD, __VA_ARGS__)
#define hal_fetch_or(...) weak_amo(AMO_OR, __VA_ARGS__)
#endif

#endif

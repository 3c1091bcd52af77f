/*
 * What the scheduler needs from the ISA: ordered accesses, three reserved registers and a context
 * switch. GCC's own atomics are avoided because it turns plain stores into AMOs and uses I/O
 * fences.
 *
 * gp is the cursor: it points at the first free slot of this hart's deque.
 * tp is the running stack's limit, which every function checks, and its thread-local block.
 * s11 is the tally of this hart's forks, in every file that includes this one.
 */
#ifndef RC_HAL_H
#define RC_HAL_H

#include <stdbool.h>
#include <stdint.h>

typedef enum hal_order { HAL_RELAXED, HAL_ACQUIRE, HAL_RELEASE, HAL_ACQ_REL } hal_order;

#define HAL_INLINE static inline __attribute__((always_inline))

#if __riscv_xlen == 64
#define HAL_WIDTH ".d"
#else
#define HAL_WIDTH ".w"
#endif

/* Emits one instruction with the ordering bits of a constant order between its two parts. */
#define HAL_ORDERED(order, opcode, operands, ...)                             \
    do {                                                                      \
        if ((order) == HAL_RELAXED)                                           \
            __asm__ volatile(opcode HAL_WIDTH " " operands __VA_ARGS__);      \
        else if ((order) == HAL_ACQUIRE)                                      \
            __asm__ volatile(opcode HAL_WIDTH ".aq " operands __VA_ARGS__);   \
        else if ((order) == HAL_RELEASE)                                      \
            __asm__ volatile(opcode HAL_WIDTH ".rl " operands __VA_ARGS__);   \
        else                                                                  \
            __asm__ volatile(opcode HAL_WIDTH ".aqrl " operands __VA_ARGS__); \
    } while (0)

HAL_INLINE uintptr_t hal_load(const uintptr_t *word, hal_order order) {
    uintptr_t value = *(const volatile uintptr_t *)word;
    if (order & HAL_ACQUIRE)
        __asm__ volatile("fence r, rw" ::: "memory");
    return value;
}

HAL_INLINE void hal_store(uintptr_t *word, uintptr_t value, hal_order order) {
    if (order & HAL_RELEASE)
        __asm__ volatile("fence rw, w" ::: "memory");
    *(volatile uintptr_t *)word = value;
}

/* Each AMO returns the word's old value. */
#define HAL_DEFINE_AMO(name, opcode)                                               \
    HAL_INLINE uintptr_t name(uintptr_t *word, uintptr_t value, hal_order order) { \
        uintptr_t old;                                                             \
        HAL_ORDERED(order, opcode, "%0, %z2, (%1)",                                \
                    : "=r"(old)                                                    \
                    : "r"(word), "rJ"(value)                                       \
                    : "memory");                                                   \
        return old;                                                                \
    }

HAL_DEFINE_AMO(hal_swap, "amoswap")
HAL_DEFINE_AMO(hal_fetch_add, "amoadd")
HAL_DEFINE_AMO(hal_fetch_or, "amoor")

#define HAL_CAS_LOOP(aq, rl)                                \
    __asm__ volatile("1: lr" HAL_WIDTH aq " %0, (%2)\n"     \
                     "bne %0, %3, 2f\n"                     \
                     "sc" HAL_WIDTH rl " %1, %4, (%2)\n"    \
                     "bnez %1, 1b\n"                        \
                     "2:"                                   \
                     : "=&r"(seen), "=&r"(failed)           \
                     : "r"(word), "r"(expected), "r"(value) \
                     : "memory")

/* Never fails spuriously. Acquire applies either way, release only on success. */
HAL_INLINE bool hal_cas(uintptr_t *word, uintptr_t expected, uintptr_t value, hal_order order) {
    uintptr_t seen, failed;
    if (order == HAL_RELAXED)
        HAL_CAS_LOOP("", "");
    else if (order == HAL_ACQUIRE)
        HAL_CAS_LOOP(".aq", "");
    else if (order == HAL_RELEASE)
        HAL_CAS_LOOP("", ".rl");
    else
        HAL_CAS_LOOP(".aq", ".rl");
    return seen == expected;
}

/* Orders every earlier load and store before every later one. */
HAL_INLINE void hal_fence(void) {
    __asm__ volatile("fence rw, rw" ::: "memory");
}

/* Called in each turn of a loop that waits for another hart. */
HAL_INLINE void hal_relax(void) {
    __asm__ volatile("" ::: "memory");
}

/* *cursor++ = value */
HAL_INLINE void hal_cursor_push(uintptr_t value, hal_order order) {
    HAL_ORDERED(order, "amoswap", "zero, %0, (gp)\naddi gp, gp, %1",
                :
                : "r"(value), "I"(sizeof value)
                : "memory");
}

/* hal_swap(--cursor, 0, HAL_RELAXED) */
HAL_INLINE uintptr_t hal_cursor_pop(void) {
    uintptr_t old;
    __asm__ volatile("addi gp, gp, -%1\namoswap" HAL_WIDTH " %0, zero, (gp)"
                     : "=r"(old)
                     : "I"(sizeof old)
                     : "memory");
    return old;
}

HAL_INLINE uintptr_t *hal_cursor(void) {
    uintptr_t *cursor;
    __asm__ volatile("mv %0, gp" : "=r"(cursor));
    return cursor;
}

HAL_INLINE void hal_set_cursor(uintptr_t *cursor) {
    __asm__ volatile("mv gp, %0" : : "r"(cursor));
}

register uintptr_t hal_tally_register __asm__("s11");

/* Adds one. True if the tally wrapped to 0, which only a 32-bit one can. */
HAL_INLINE bool hal_tally_increment(void) {
    return ++hal_tally_register == 0 && __riscv_xlen == 32;
}

HAL_INLINE uintptr_t hal_tally_exchange(uintptr_t value) {
    uintptr_t old = hal_tally_register;
    hal_tally_register = value;
    return old;
}

HAL_INLINE uintptr_t hal_stack_limit(void) {
    uintptr_t limit;
    __asm__ volatile("mv %0, tp" : "=r"(limit));
    return limit;
}

/* A no-op that a simulator can see, to draw a timeline. code is a constant from 1 to 15. */
#define hal_mark(code) __asm__ volatile("slti zero, zero, %0" : : "I"(0x520 + (code)))

/* Tell a host's sanitizer which memory is handed out. */
#define hal_memory_granted(begin, bytes) ((void)0)
#define hal_memory_revoked(begin, bytes) ((void)0)

/* A stack that no hart is running on. */
typedef struct hal_context {
    void *saved;
} hal_context;

/* Saves the caller in from and calls entry(arg), which must not return, on an unused stack. */
void hal_context_start(hal_context *from, uintptr_t limit, uintptr_t top, void (*entry)(void *),
                       void *arg);

/* Saves the caller in from and resumes to. */
void hal_context_switch(hal_context *from, const hal_context *to);

/* Resumes to, abandoning the caller's stack. */
_Noreturn void hal_context_leave(const hal_context *to);

/* Sets up the thread-local block at a stack's limit. Returns its size. */
uintptr_t hal_init_thread_locals(uintptr_t limit);

#endif

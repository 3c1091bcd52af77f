/* hal/riscv/rc_hal.h for a host, with threads as harts, so that sanitizers can run the code. */
#ifndef RC_HAL_H
#define RC_HAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum hal_order { HAL_RELAXED, HAL_ACQUIRE, HAL_RELEASE, HAL_ACQ_REL } hal_order;

/* None is inline, so that no thread-local address is kept across a join. */
uintptr_t hal_load(const uintptr_t *word, hal_order order);
void hal_store(uintptr_t *word, uintptr_t value, hal_order order);
uintptr_t hal_swap(uintptr_t *word, uintptr_t value, hal_order order);
uintptr_t hal_fetch_add(uintptr_t *word, uintptr_t value, hal_order order);
uintptr_t hal_fetch_or(uintptr_t *word, uintptr_t value, hal_order order);
bool hal_cas(uintptr_t *word, uintptr_t expected, uintptr_t value, hal_order order);
void hal_fence(void);
void hal_relax(void);

void hal_cursor_push(uintptr_t value, hal_order order);
uintptr_t hal_cursor_pop(void);
uintptr_t *hal_cursor(void);
void hal_set_cursor(uintptr_t *cursor);
bool hal_tally_increment(void);
uintptr_t hal_tally_exchange(uintptr_t value);
uintptr_t hal_stack_limit(void);

#define hal_mark(code) ((void)(code))

void hal_memory_granted(uintptr_t begin, size_t bytes);
void hal_memory_revoked(uintptr_t begin, size_t bytes);

typedef struct hal_context {
    void *saved;
} hal_context;

void hal_context_start(hal_context *from, uintptr_t limit, uintptr_t top, void (*entry)(void *),
                       void *arg);
void hal_context_switch(hal_context *from, const hal_context *to);
_Noreturn void hal_context_leave(const hal_context *to);
uintptr_t hal_init_thread_locals(uintptr_t limit);

#endif

/* Every access is sequentially consistent here, whatever order is asked for. */
#include <rc_hal.h>

#include <sanitizer/asan_interface.h>
#include <sched.h>

static _Thread_local uintptr_t *deque_cursor;
static _Thread_local uintptr_t tally;

uintptr_t hal_load(const uintptr_t *word, hal_order order) {
    (void)order;
    return __atomic_load_n(word, __ATOMIC_SEQ_CST);
}

void hal_store(uintptr_t *word, uintptr_t value, hal_order order) {
    hal_swap(word, value, order);
}

uintptr_t hal_swap(uintptr_t *word, uintptr_t value, hal_order order) {
    (void)order;
    return __atomic_exchange_n(word, value, __ATOMIC_SEQ_CST);
}

uintptr_t hal_fetch_add(uintptr_t *word, uintptr_t value, hal_order order) {
    (void)order;
    return __atomic_fetch_add(word, value, __ATOMIC_SEQ_CST);
}

uintptr_t hal_fetch_or(uintptr_t *word, uintptr_t value, hal_order order) {
    (void)order;
    return __atomic_fetch_or(word, value, __ATOMIC_SEQ_CST);
}

bool hal_cas(uintptr_t *word, uintptr_t expected, uintptr_t value, hal_order order) {
    (void)order;
    return __sync_bool_compare_and_swap(word, expected, value);
}

void hal_fence(void) {
    __atomic_thread_fence(__ATOMIC_SEQ_CST);
}

void hal_relax(void) {
    sched_yield();
}

void hal_cursor_push(uintptr_t value, hal_order order) {
    hal_swap(deque_cursor++, value, order);
}

uintptr_t hal_cursor_pop(void) {
    return hal_swap(--deque_cursor, 0, HAL_RELAXED);
}

uintptr_t *hal_cursor(void) {
    return deque_cursor;
}

void hal_set_cursor(uintptr_t *cursor) {
    deque_cursor = cursor;
}

bool hal_tally_increment(void) {
    return ++tally == 0;
}

uintptr_t hal_tally_exchange(uintptr_t value) {
    uintptr_t old = tally;
    tally = value;
    return old;
}

void hal_memory_granted(uintptr_t begin, size_t bytes) {
    ASAN_UNPOISON_MEMORY_REGION((void *)begin, bytes);
}

void hal_memory_revoked(uintptr_t begin, size_t bytes) {
    ASAN_POISON_MEMORY_REGION((void *)begin, bytes);
}

/* Stack switches over ucontext, announced to AddressSanitizer. */
#include <rc_hal.h>

#include <stdlib.h>
#include <ucontext.h>

/* Weak, so that a build without the sanitizer links. */
void __sanitizer_start_switch_fiber(void **fake_stack, const void *bottom, size_t size)
    __attribute__((weak));
void __sanitizer_finish_switch_fiber(void *fake_stack, const void **old_bottom, size_t *old_size)
    __attribute__((weak));

/* Lives on the stack that it describes. */
typedef struct saved_context {
    ucontext_t registers;
    uintptr_t limit;
    const void *bottom;
    size_t size;
} saved_context;

static _Thread_local struct {
    uintptr_t limit;
    saved_context *left; /* the context just saved, whose bounds only its successor can learn */
    void (*entry)(void *);
    void *arg;
} hart;

static void depart(saved_context *from, uintptr_t limit, const void *bottom, size_t size) {
    hart.left = from;
    hart.limit = limit;
    if (__sanitizer_start_switch_fiber)
        __sanitizer_start_switch_fiber(NULL, bottom, size);
}

/* Not inline: it may run on another thread than its caller began on. */
static __attribute__((noinline)) void arrive(void) {
    saved_context *left = hart.left;
    if (__sanitizer_finish_switch_fiber)
        __sanitizer_finish_switch_fiber(NULL, left ? &left->bottom : NULL,
                                        left ? &left->size : NULL);
}

static void switch_to(hal_context *from, const saved_context *to) {
    saved_context here = {.limit = hart.limit};
    volatile bool resumed = false;
    getcontext(&here.registers);
    if (resumed) {
        arrive();
        return;
    }
    resumed = true;
    if (from)
        from->saved = &here;
    depart(from ? &here : NULL, to->limit, to->bottom, to->size);
    setcontext(&to->registers);
    abort();
}

static void begin(void) {
    arrive();
    hart.entry(hart.arg);
    abort();
}

void hal_context_start(hal_context *from, uintptr_t limit, uintptr_t top, void (*entry)(void *),
                       void *arg) {
    saved_context fresh = {.limit = limit, .bottom = (void *)limit, .size = top - limit};
    getcontext(&fresh.registers);
    fresh.registers.uc_stack = (stack_t){.ss_sp = (void *)limit, .ss_size = top - limit};
    makecontext(&fresh.registers, begin, 0);
    hart.entry = entry;
    hart.arg = arg;
    switch_to(from, &fresh);
}

void hal_context_switch(hal_context *from, const hal_context *to) {
    switch_to(from, to->saved);
}

void hal_context_leave(const hal_context *to) {
    const saved_context *target = to->saved;
    depart(NULL, target->limit, target->bottom, target->size);
    setcontext(&target->registers);
    abort();
}

uintptr_t hal_stack_limit(void) {
    return hart.limit;
}

uintptr_t hal_init_thread_locals(uintptr_t limit) {
    (void)limit;
    return 0;
}

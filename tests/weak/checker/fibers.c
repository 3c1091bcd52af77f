#include "fibers.h"

#include <setjmp.h>
#include <ucontext.h>

enum { HART_STACK_BYTES = 1 << 16, MAX_STACKS = 128 };

typedef struct stack {
    uintptr_t limit;
    jmp_buf start; /* made once: ucontext is too slow to use in every execution */
    hart *user;
    bool parked;       /* it holds frames that will be resumed */
    uintptr_t content; /* stands for all its frames, in the search for races */
} stack;

typedef struct saved_context {
    jmp_buf registers;
    stack *stack;
} saved_context;

static stack stacks[MAX_STACKS];
static unsigned stack_count;

static struct fiber {
    jmp_buf registers;
    stack *stack;
    void (*entry)(void *);
    void *arg;
} fibers[WEAK_MAX_HARTS];

static jmp_buf search;
static void (*hart_body)(unsigned rank);

static void stack_bottom(void) {
    if (!_setjmp(stacks[stack_count - 1].start))
        return;
    fibers[running->rank].entry(fibers[running->rank].arg);
    rc_fail("a stack's first function returned");
}

static stack *stack_between(uintptr_t limit, uintptr_t top) {
    for (stack *each = stacks; each < stacks + stack_count; each++)
        if (each->limit == limit)
            return each;
    if (stack_count == MAX_STACKS)
        rc_fail("checker: the case uses more than %d stacks", MAX_STACKS);
    static ucontext_t caller, fresh;
    stacks[stack_count++].limit = limit;
    getcontext(&fresh);
    fresh.uc_stack = (stack_t){.ss_sp = (void *)limit, .ss_size = top - limit};
    fresh.uc_link = &caller;
    makecontext(&fresh, stack_bottom, 0);
    swapcontext(&caller, &fresh);
    return &stacks[stack_count - 1];
}

static void run_hart(void *unused) {
    (void)unused;
    hart_body(running->rank);
    weak_halt();
}

void weak_halt(void) {
    running->state = HALTED;
    _longjmp(search, 1);
}

static void enter(hart *next, jmp_buf registers) {
    running = next;
    if (!_setjmp(search))
        _longjmp(registers, 1);
    running = NULL;
}

void fibers_start(void (*body)(unsigned rank)) {
    static _Alignas(16) char memory[WEAK_MAX_HARTS][HART_STACK_BYTES];
    hart_body = body;
    for (stack *each = stacks; each < stacks + stack_count; each++) {
        each->user = NULL;
        each->parked = false;
    }
    for (unsigned rank = 0; rank < hart_count; rank++) {
        uintptr_t limit = (uintptr_t)memory[rank];
        fibers[rank].stack = stack_between(limit, limit + HART_STACK_BYTES);
        fibers[rank].entry = run_hart;
        enter(&harts[rank], fibers[rank].stack->start);
    }
}

void fiber_resume(hart *next) {
    enter(next, fibers[next->rank].registers);
}

void fiber_wait(void) {
    if (!_setjmp(fibers[running->rank].registers))
        _longjmp(search, 1);
}

static void move_to(stack *next, bool parking, bool resuming, const void *pc) {
    stack **current = &fibers[running->rank].stack;
    if (next->user)
        rc_fail("hart %u enters a stack that hart %u is on, at pc %p", running->rank,
                next->user->rank, pc);
    if (next->parked != resuming)
        rc_fail("hart %u %s, at pc %p", running->rank,
                resuming ? "resumes a stack that is not waiting" : "reuses a waiting stack", pc);
    machine_plain_access((uintptr_t) & (*current)->content, PLAIN_WRITE, pc);
    machine_plain_access((uintptr_t)&next->content, PLAIN_WRITE, pc);
    (*current)->user = NULL;
    (*current)->parked = parking;
    next->user = running;
    next->parked = false;
    *current = next;
}

static void save(hal_context *from, saved_context *here, const void *pc) {
    machine_plain_access((uintptr_t)from, PLAIN_WRITE, pc);
    here->stack = fibers[running->rank].stack;
    from->saved = here;
}

static _Noreturn void resume(const hal_context *to, bool parking, const void *pc) {
    machine_plain_access((uintptr_t)to, PLAIN_READ, pc);
    saved_context *target = to->saved;
    move_to(target->stack, parking, true, pc);
    _longjmp(target->registers, 1);
}

void hal_context_start(hal_context *from, uintptr_t limit, uintptr_t top, void (*entry)(void *),
                       void *arg) {
    saved_context here;
    save(from, &here, __builtin_return_address(0));
    move_to(stack_between(limit, top), true, false, __builtin_return_address(0));
    fibers[running->rank].entry = entry;
    fibers[running->rank].arg = arg;
    if (!_setjmp(here.registers))
        _longjmp(fibers[running->rank].stack->start, 1);
}

void hal_context_switch(hal_context *from, const hal_context *to) {
    saved_context here;
    save(from, &here, __builtin_return_address(0));
    if (!_setjmp(here.registers))
        resume(to, true, __builtin_return_address(0));
}

void hal_context_leave(const hal_context *to) {
    resume(to, false, __builtin_return_address(0));
}

uintptr_t hal_stack_limit(void) {
    return fibers[running->rank].stack->limit;
}

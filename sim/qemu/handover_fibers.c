/*
 * A hart's thread is its stack, its registers and its thread-local block. On joining, each thread
 * sets those aside as a fiber and waits on a spare stack. The last to join, the carrier, runs all
 * the fibers, so a pass needs no system call and no help from the host's scheduler.
 *
 * QEMU and glibc know a thread only by its thread-local block, which travels with the fiber. Hart
 * threads block all asynchronous signals, so nothing else runs on a waiting thread.
 */
#include "handover.h"

#if defined(__x86_64__) && defined(__linux__)

#include <limits.h>
#include <linux/futex.h>
#include <stdatomic.h>
#include <stdint.h>
#include <sys/auxv.h>
#include <sys/syscall.h>

#include <rc_model_port.h>

enum { HWCAP2_USER_FS_BASE = 1 << 1, SPARE_STACK_WORDS = 2048, SAVED_REGISTERS = 6 };

typedef struct fiber {
    uintptr_t *stack_pointer;
    uintptr_t thread_locals;
} fiber;

static fiber hart_fibers[RC_MAX_HARTS], carrier;
static _Alignas(16) uintptr_t spare_stacks[RC_MAX_HARTS][SPARE_STACK_WORDS];
static atomic_uint joined, disbandings;

/* Resumes to. If that is a new fiber, its function gets the same arguments. */
__attribute__((visibility("hidden"))) void fiber_switch(fiber *from, const fiber *to,
                                                        unsigned harts);
__asm__(".pushsection .text\n"
        ".globl fiber_switch\n"
        ".hidden fiber_switch\n"
        "fiber_switch:\n"
        "push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15\n"
        "mov %rsp, (%rdi)\n"
        "mov (%rsi), %rsp\n"
        "mov 8(%rsi), %rax\n"
        "wrfsbase %rax\n"
        "pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp\n"
        "ret\n"
        ".popsection");

/* Not the C library's: errno is in the thread-local block, which the carrier may be using. */
static void futex(atomic_uint *word, long operation, long value) {
    long result = SYS_futex;
    register long no_timeout __asm__("r10") = 0;
    __asm__ volatile("syscall"
                     : "+a"(result)
                     : "D"(word), "S"(operation), "d"(value), "r"(no_timeout)
                     : "rcx", "r11", "memory");
}

static void carry_or_wait(fiber *own, const fiber *spare, unsigned harts) {
    (void)spare;
    unsigned before = atomic_load(&disbandings);
    if (atomic_fetch_add(&joined, 1) == harts - 1) {
        atomic_store(&joined, 0);
        carrier.thread_locals = own->thread_locals;
        fiber_switch(&carrier, &hart_fibers[0], 0);
        atomic_fetch_add(&disbandings, 1);
        futex(&disbandings, FUTEX_WAKE_PRIVATE, INT_MAX);
    }
    while (atomic_load(&disbandings) == before)
        futex(&disbandings, FUTEX_WAIT_PRIVATE, before);
    fiber abandoned;
    fiber_switch(&abandoned, own, 0);
}

static void join(unsigned rank, unsigned harts) {
    fiber *own = &hart_fibers[rank];
    __asm__ volatile("rdfsbase %0" : "=r"(own->thread_locals));
    /* The address for fiber_switch to return to, placed to align the stack as a call would. */
    uintptr_t *entry = &spare_stacks[rank][SPARE_STACK_WORDS - 2];
    *entry = (uintptr_t)carry_or_wait;
    fiber spare = {entry - SAVED_REGISTERS, own->thread_locals};
    fiber_switch(own, &spare, harts);
}

static void pass(unsigned from, unsigned to) {
    fiber_switch(&hart_fibers[from], &hart_fibers[to], 0);
}

static void disband(unsigned from, unsigned harts) {
    (void)harts;
    fiber_switch(&hart_fibers[from], &carrier, 0);
}

const handover *handover_by_fibers(void) {
    static const handover by_fibers = {join, pass, disband};
    uintptr_t shadow_stack = 0; /* would refuse the switch; where there is none this is a no-op */
    __asm__ volatile("rdsspq %0" : "+r"(shadow_stack));
    return getauxval(AT_HWCAP2) & HWCAP2_USER_FS_BASE && !shadow_stack ? &by_fibers : 0;
}

#else

const handover *handover_by_fibers(void) {
    return 0;
}

#endif

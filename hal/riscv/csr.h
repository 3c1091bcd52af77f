/* Control registers and device accesses, named alike in M-mode and under SBI. Also for assembly. */
#ifndef HAL_CSR_H
#define HAL_CSR_H

#if RC_MODE_SBI
#define CSR_STATUS sstatus
#define CSR_IE sie
#define CSR_IP sip
#define CSR_TVEC stvec
#define CSR_SCRATCH sscratch
#define CSR_EPC sepc
#define CSR_CAUSE scause
#define CSR_TVAL stval
#define TRAP_RETURN sret
#define STATUS_INTERRUPTS 0x2
#define INTERRUPT_SOFTWARE 1
#define INTERRUPT_TIMER 5
#else
#define CSR_STATUS mstatus
#define CSR_IE mie
#define CSR_IP mip
#define CSR_TVEC mtvec
#define CSR_SCRATCH mscratch
#define CSR_EPC mepc
#define CSR_CAUSE mcause
#define CSR_TVAL mtval
#define TRAP_RETURN mret
#define STATUS_INTERRUPTS 0x8
#define INTERRUPT_SOFTWARE 3
#define INTERRUPT_TIMER 7
#endif

#define STATUS_FPU_DIRTY 0x6000
#define SOFTWARE_BIT (1 << INTERRUPT_SOFTWARE)
#define TIMER_BIT (1 << INTERRUPT_TIMER)

#if __riscv_xlen == 64
#define WORD_BYTES 8
#define LOAD_WORD ld
#define STORE_WORD sd
#else
#define WORD_BYTES 4
#define LOAD_WORD lw
#define STORE_WORD sw
#endif

#ifndef __ASSEMBLER__

#include <stdbool.h>
#include <stdint.h>

#define CSR_TEXT(csr) #csr

#define csr_read(csr)                                                            \
    __extension__({                                                              \
        uintptr_t value_;                                                        \
        __asm__ volatile("csrr %0, " CSR_TEXT(csr) : "=r"(value_) : : "memory"); \
        value_;                                                                  \
    })

#define csr_write(csr, value) \
    __asm__ volatile("csrw " CSR_TEXT(csr) ", %0" : : "rK"((uintptr_t)(value)) : "memory")
#define csr_set(csr, bits) \
    __asm__ volatile("csrs " CSR_TEXT(csr) ", %0" : : "rK"((uintptr_t)(bits)) : "memory")
#define csr_clear(csr, bits) \
    __asm__ volatile("csrc " CSR_TEXT(csr) ", %0" : : "rK"((uintptr_t)(bits)) : "memory")

/* NOLINTNEXTLINE(bugprone-macro-parentheses): a type cannot have them */
#define MMIO(type, address) (*(volatile type *)(uintptr_t)(address))

/* Orders memory and device accesses alike. */
static inline void hal_io_fence(void) {
    __asm__ volatile("fence iorw, iorw" ::: "memory");
}

static inline void hal_wait_for_interrupt(void) {
    __asm__ volatile("wfi" ::: "memory");
}

/* Abandons the caller's stack. */
static inline _Noreturn void hal_run_on_stack(uintptr_t limit, uintptr_t top, void (*entry)(void)) {
    __asm__ volatile("mv tp, %0\nmv sp, %1\njalr %2"
                     :
                     : "r"(limit), "r"(top), "r"(entry)
                     : "memory");
    __builtin_unreachable();
}

/*
 * Calls access(first, second) and stores its result, or returns false if it traps. access must be
 * a leaf that leaves the callee-saved registers alone.
 */
bool hal_guarded(uintptr_t (*access)(uintptr_t, uintptr_t), uintptr_t first, uintptr_t second,
                 uintptr_t *result);

/* For hal_guarded: the 32 bits at an address. */
uintptr_t hal_peek(uintptr_t address, uintptr_t unused);

#endif
#endif

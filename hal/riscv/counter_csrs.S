/* A CSR's number is part of the instruction, so each function jumps into a table of 32. */

#if RC_MODE_SBI
#define COUNTERS 0xc00
#else
#define COUNTERS 0xb00
#endif
#define HIGH_HALVES 0x80
#define EVENTS 0x320
#define HIGH_EVENTS 0x720
#define MCOUNTINHIBIT 0x320

    .option norvc
    .option norelax

.macro table name, first_csr, writes
    .section .text.\name, "ax"
    .balign 4
    .globl \name
\name:
    lla t0, 1f
    slli a0, a0, 3 + \writes
    add t0, t0, a0
    jalr zero, t0, 0
1:
    .set number, 0
    .rept 32
    .if \writes
    csrw \first_csr + number, a1
    nop
    .endif
    csrr a0, \first_csr + number
    ret
    .set number, number + 1
    .endr
.endm

    table hal_counter_read, COUNTERS, 0
    table hal_counter_read_high, (COUNTERS+HIGH_HALVES), 0
    table hal_counter_write, 0xb00, 1
    table hal_counter_write_high, (0xb00+HIGH_HALVES), 1
    table hal_event_write, EVENTS, 1
    table hal_event_write_high, HIGH_EVENTS, 1

    .section .text.hal_counters_uninhibit, "ax"
    .balign 4
    .globl hal_counters_uninhibit
hal_counters_uninhibit:
    csrw MCOUNTINHIBIT, zero
    ret

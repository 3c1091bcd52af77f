/*
 * Switching stacks. A saved context is the callee-saved registers and tp, pushed on its own stack.
 * gp and s11 belong to the hart, so they stay. The floating-point rounding mode stays too.
 */
#if __riscv_xlen == 64
#define WORD 8
#define SAVE sd
#define LOAD ld
#else
#define WORD 4
#define SAVE sw
#define LOAD lw
#endif

#ifdef __riscv_flen
#define FLOAT_BYTES (12 * 8)
#else
#define FLOAT_BYTES 0
#endif

#define FRAME ((FLOAT_BYTES + 13 * WORD + 15) & ~15)

.macro each_register integer, float
#ifdef __riscv_flen
    .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11
    \float fs\n, (\n * 8)(sp)
    .endr
#endif
    .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10
    \integer s\n, (FLOAT_BYTES + \n * WORD)(sp)
    .endr
    \integer ra, (FLOAT_BYTES + 11 * WORD)(sp)
    \integer tp, (FLOAT_BYTES + 12 * WORD)(sp)
.endm

.macro save_caller_in context
    addi sp, sp, -FRAME
    bltu sp, tp, .Loverflow
    each_register SAVE, fsd
    SAVE sp, 0(\context)
.endm

    .text
    .globl hal_context_start, hal_context_switch, hal_context_leave

/* (from, limit, top, entry, arg) */
hal_context_start:
    save_caller_in a0
    mv tp, a1
    mv sp, a2
    mv a0, a4
    li ra, 0
    jr a3

/* (from, to) */
hal_context_switch:
    save_caller_in a0
    mv a0, a1

/* (to) */
hal_context_leave:
    LOAD sp, 0(a0)
    each_register LOAD, fld
    addi sp, sp, FRAME
    ret

.Loverflow:
    ebreak

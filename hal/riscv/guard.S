/* Accesses that may trap, because the register or address may not exist. */
#include "csr.h"

    .section .text.hal_guarded, "ax"
    .globl hal_guarded
hal_guarded:
    addi sp, sp, -32
    STORE_WORD ra, 0(sp)
    STORE_WORD a3, 8(sp)
    csrrci t0, CSR_STATUS, STATUS_INTERRUPTS
    andi t0, t0, STATUS_INTERRUPTS
    STORE_WORD t0, 16(sp)
    lla t0, trapped
    csrrw t0, CSR_TVEC, t0
    STORE_WORD t0, 24(sp)

    mv t0, a0
    mv a0, a1
    mv a1, a2
    jalr t0
    LOAD_WORD t0, 8(sp)
    STORE_WORD a0, 0(t0)
    li a0, 1

restore:
    LOAD_WORD t0, 24(sp)
    csrw CSR_TVEC, t0
    LOAD_WORD t0, 16(sp)
    csrs CSR_STATUS, t0
    LOAD_WORD ra, 0(sp)
    addi sp, sp, 32
    ret

    .balign 4
trapped:
    li a0, 0
    lla t0, restore
    csrw CSR_EPC, t0
    TRAP_RETURN

    .globl hal_peek
hal_peek:
    lw a0, 0(a0)
    ret

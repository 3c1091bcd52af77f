/*
 * A boot ROM of the awkward kind. Hart 1 boots, with rubbish where the tree should be. Hart 3 never
 * comes. The others sleep until a software interrupt, which they clear themselves.
 */
    .globl _start
_start:
    csrr t0, mhartid
    li t1, 1
    beq t0, t1, 3f
    li t1, 3
1:  bne t0, t1, 2f
    wfi
    j 1b
2:  csrwi mie, 8
    wfi
    csrr t1, mip
    andi t1, t1, 8
    beqz t1, 2b
    slli t0, t0, 2
    li t1, 0x2000000
    add t0, t0, t1
    sw zero, (t0)
3:  li a0, 77
    li a1, 0x70000
    li t0, 0x80200000
    jr t0

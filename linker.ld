/* One contiguous image at LOAD_ADDRESS, which the link command defines. */
OUTPUT_ARCH(riscv)
ENTRY(_start)

/* There is no __global_pointer$: gp is the deque cursor, so nothing may be addressed from it. */
SECTIONS
{
    . = LOAD_ADDRESS;
    __image_begin = .;

    .text : {
        KEEP(*(.text.entry))
        *(.text .text.*)
    }

    /*
     * Accesses to this range count as the scheduler's. Aligning it to the largest line keeps it
     * apart from data, and keeps stores off pages of code, which are slow to write under QEMU.
     */
    .runtime : ALIGN(4096) {
        __runtime_begin = .;
        *libruntime.a:*(.rodata .rodata.* .srodata .srodata.* .data .data.* .sdata .sdata.*)
        *libruntime.a:*(.sbss .sbss.* .bss .bss.* COMMON)
        . = ALIGN(4096);
        __runtime_end = .;
    }

    .data : {
        *(.rodata .rodata.* .srodata .srodata.*)
        . = ALIGN(8);
        __suite_experiments = .;
        KEEP(*libsuite.a:*(rc_experiments))
        __app_experiments = .;
        KEEP(*(rc_experiments))
        __experiments_end = .;
        *(.data .data.* .sdata .sdata.*)
    }

    .tdata : ALIGN(16) { *(.tdata .tdata.*) }
    .tbss : { *(.tbss .tbss.* .tcommon) }
    __tls_begin = ADDR(.tdata);
    __tls_data_end = ADDR(.tdata) + SIZEOF(.tdata);
    __tls_end = ADDR(.tbss) + SIZEOF(.tbss);

    .bss : ALIGN(16) {
        __bss_begin = .;
        *(.sbss .sbss.* .bss .bss.* COMMON)
        . = ALIGN(16);
        __bss_end = .;
    }

    __image_end = .;

    /DISCARD/ : { *(.eh_frame .eh_frame_hdr .note .note.*) }
}

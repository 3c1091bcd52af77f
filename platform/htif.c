#include "platform/htif.h"

#include "hal/riscv/csr.h"
#include "platform/machine.h"

enum { FROMHOST = 0, TOHOST = 8 };

#define CONSOLE_WRITE ((uint64_t)0x0101 << 48)

/* In the linker script. Only an M-mode image names them: under SBI they would hide OpenSBI's. */
extern char __htif_begin[];

#if !RC_MODE_SBI
__asm__(".pushsection .htif, \"aw\"\n"
        ".globl fromhost, tohost\n"
        "fromhost: .dword 0\n"
        "tohost: .dword 0\n"
        ".size fromhost, 8\n"
        ".size tohost, 8\n"
        ".popsection");
#endif

static uintptr_t registers(uintptr_t address) {
    return address ? address : (uintptr_t)__htif_begin;
}

static void send(uintptr_t base, uint64_t command) {
    hal_io_fence();
#if __riscv_xlen == 64
    MMIO(uint64_t, base + TOHOST) = command;
#else /* QEMU acts on the write to the high half */
    MMIO(uint32_t, base + TOHOST) = (uint32_t)command;
    MMIO(uint32_t, base + TOHOST + 4) = (uint32_t)(command >> 32);
#endif
    while (MMIO(uint64_t, base + TOHOST))
        continue;
}

/* A host that polls could see half of a 64-bit command, so RV32 passes a pointer to a call. */
static void put_by_system_call(uintptr_t base, char byte) {
    enum { SYS_WRITE = 64, STANDARD_OUTPUT = 1 };
    volatile uint64_t call[8] = {SYS_WRITE, STANDARD_OUTPUT, (uintptr_t)&byte, 1};
    send(base, (uintptr_t)call);
    while (!MMIO(uint64_t, base + FROMHOST))
        continue;
}

void htif_put(uintptr_t address, char byte) {
    uintptr_t base = registers(address);
    if (sizeof(uintptr_t) == 4 && !machine_board.emulated)
        put_by_system_call(base, byte);
    else
        send(base, CONSOLE_WRITE | (uint8_t)byte);
    MMIO(uint64_t, base + FROMHOST) = 0;
}

void htif_exit(uintptr_t address, unsigned status) {
    send(registers(address), (uint64_t)status << 1 | 1);
}

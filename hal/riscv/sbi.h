/* Calls to the firmware below an S-mode image: the RISC-V Supervisor Binary Interface. */
#ifndef HAL_SBI_H
#define HAL_SBI_H

#include <stdbool.h>
#include <stdint.h>

enum {
    SBI_LEGACY_PUTCHAR = 1,
    SBI_LEGACY_SHUTDOWN = 8,
    SBI_BASE = 0x10,
    SBI_CONSOLE = 0x4442434e,
    SBI_HSM = 0x48534d,
    SBI_IPI = 0x735049,
    SBI_PMU = 0x504d55,
    SBI_RESET = 0x53525354,
    SBI_TIME = 0x54494d45
};

enum { SBI_BASE_PROBE = 3, SBI_BASE_VENDOR_ID, SBI_BASE_ARCH_ID, SBI_BASE_IMPLEMENTATION_ID };
enum { SBI_CONSOLE_WRITE_BYTE = 2 };
enum { SBI_HSM_START = 0 };
enum { SBI_IPI_SEND = 0 };
enum { SBI_PMU_COUNT, SBI_PMU_INFO, SBI_PMU_MATCH, SBI_PMU_START, SBI_PMU_STOP };
enum { SBI_RESET_SYSTEM = 0 };
enum { SBI_TIME_SET = 0 };

enum { SBI_ALREADY_AVAILABLE = -6, SBI_ALREADY_STARTED = -7 };

typedef struct sbi_result {
    intptr_t error;
    uintptr_t value;
} sbi_result;

typedef struct sbi_arguments {
    uintptr_t word[6];
} sbi_arguments;

static inline sbi_result sbi_ecall(uintptr_t extension, uintptr_t function, sbi_arguments in) {
    register uintptr_t a0 __asm__("a0") = in.word[0], a1 __asm__("a1") = in.word[1];
    register uintptr_t a2 __asm__("a2") = in.word[2], a3 __asm__("a3") = in.word[3];
    register uintptr_t a4 __asm__("a4") = in.word[4], a5 __asm__("a5") = in.word[5];
    register uintptr_t a6 __asm__("a6") = function, a7 __asm__("a7") = extension;
    __asm__ volatile("ecall"
                     : "+r"(a0), "+r"(a1)
                     : "r"(a2), "r"(a3), "r"(a4), "r"(a5), "r"(a6), "r"(a7)
                     : "memory");
    return (sbi_result){(intptr_t)a0, a1};
}

#define sbi_call(extension, function, ...) \
    sbi_ecall(extension, function, (sbi_arguments){{__VA_ARGS__}})

/* A 64-bit last argument. RV64 ignores the second register. */
#define SBI_WIDE(value) (uintptr_t)(value), (uintptr_t)((uint64_t)(value) >> 32)

static inline bool sbi_has(uintptr_t extension) {
    sbi_result probe = sbi_call(SBI_BASE, SBI_BASE_PROBE, extension);
    return !probe.error && probe.value;
}

#endif

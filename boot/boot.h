/* What entry.S and the C of this directory call each other by. */
#ifndef BOOT_H
#define BOOT_H

#include <stdint.h>

void _start(void);
void trap_entry(void);

_Noreturn void boot_first_hart(uintptr_t id, uintptr_t loader_tree);
_Noreturn void boot_other_hart(void);

/* Takes the registers as the trap found them. */
_Noreturn void boot_trap(uintptr_t ra, uintptr_t sp, uintptr_t tp);

#endif

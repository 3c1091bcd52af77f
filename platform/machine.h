/* The platform's own view of the machine, shared with boot/. */
#ifndef PLATFORM_MACHINE_H
#define PLATFORM_MACHINE_H

#include "platform/discovery/board.h"
#include "platform/platform.h"

extern board machine_board;
extern board_layout machine_layout;
extern platform_machine machine_summary;

/* Opens the console, reads the options and divides RAM. loader_tree may be any value at all. */
void machine_discover(uintptr_t loader_tree);

/* Stops the machine, with the status where it can. Otherwise stops this hart. */
_Noreturn void machine_power_off(unsigned status);

#endif

/* The host-target interface of Spike and Chipyard. Address 0 means the image's own symbols. */
#ifndef PLATFORM_HTIF_H
#define PLATFORM_HTIF_H

#include <stdint.h>

void htif_put(uintptr_t address, char byte);
void htif_exit(uintptr_t address, unsigned status);

#endif

/* When each hart stole, usurped and went idle, as one JSON line for each measurement. */
#ifndef SIM_QEMU_TIMELINE_H
#define SIM_QEMU_TIMELINE_H

#include <stdio.h>

#include <rc_model_port.h>

enum { TIMELINE_STOP = 0 };

/* mark is TIMELINE_STOP or one of the scheduler's marks; any other is ignored. */
void timeline_add(uint64_t cycle, unsigned rank, unsigned mark);

/* Writes the events, under the name in the mailbox, and forgets them. */
void timeline_write(const rc_mailbox *mailbox, FILE *file);

#endif

/* The simulator's end of the firmware's mailbox, for the QEMU plugin and the Verilator harness. */
#ifndef SIM_MODEL_PORT_H
#define SIM_MODEL_PORT_H

#include <stdio.h>

#include "model.h"

typedef struct model_port {
    model *caches;
    model_geometry geometry;
    unsigned harts; /* as many as caches was created with */
    rc_port_order order;
    unsigned miss_cost; /* 0 unless the model keeps the time */
    FILE *sharing;      /* gets a JSON line on contended lines for each measurement, or NULL */
    struct allocation *allocations; /* the port's own; start it NULL */
} model_port;

/*
 * Answers HELLO, PREPARE, READ, ALLOCATION and FINISH. The other commands are about time, and so
 * are the caller's to act on, as are READ's cycles and instructions, left RC_UNAVAILABLE here.
 */
void model_port_serve(model_port *port, rc_mailbox *mailbox, rc_port_command command);

/* Writes the start of a JSON object: the brace, and the name that FINISH was given. */
void model_port_write_name(const rc_mailbox *mailbox, FILE *file);

#endif

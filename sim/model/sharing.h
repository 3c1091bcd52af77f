/* Who touched which bytes of a line, and which instructions fought over it. */
#ifndef SIM_MODEL_SHARING_H
#define SIM_MODEL_SHARING_H

#include <stdio.h>

#include "model.h"

/* One access, or the part of one that lies in a single line. */
typedef struct line_access {
    uint64_t line, pc;
    unsigned hart, offset, size;
    model_op op;
} line_access;

/* An instruction that took block misses, or invalidated other copies, at one place in a line. */
typedef struct sharing_site {
    struct sharing_site *next;
    line_access access;
    uint64_t true_sharing, false_sharing, invalidations;
} sharing_site;

typedef struct line_sharing line_sharing;

/* Creates *sharing if need be. */
void sharing_note(line_sharing **sharing, uint64_t line_bytes, const line_access *access);

/* The access must have been noted. */
sharing_site *sharing_site_of(line_sharing *sharing, const line_access *access);

bool sharing_has_block_miss(const line_sharing *sharing);

/* Writes the JSON members "harts" and "sites". */
void sharing_write(const line_sharing *sharing, uint64_t line_bytes, FILE *file);

void sharing_free(line_sharing *sharing);

#endif

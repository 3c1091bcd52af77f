/* Host memory for the model, which has no way to go on without it. */
#ifndef SIM_MODEL_MEMORY_H
#define SIM_MODEL_MEMORY_H

#include <stdio.h>
#include <stdlib.h>

static inline void *model_zeroed(size_t count, size_t size) {
    void *memory = calloc(count, size);
    if (!memory) {
        fputs("ricochet: error: the cache model ran out of host memory\n", stderr);
        _Exit(1);
    }
    return memory;
}

#endif

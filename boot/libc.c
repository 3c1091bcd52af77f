/* The parts of the C library that need a system below them, for the sake of users' experiments. */
#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <ricochet/runtime.h>

#include "platform/platform.h"

#define CALLER ((unsigned long)__builtin_return_address(0))

void abort(void) {
    rc_fail("abort() called from 0x%lx", CALLER);
}

/* Even exit(0) is a failure: the experiment has not been checked. */
void exit(int status) {
    rc_fail("exit(%d) called from 0x%lx", status, CALLER);
}

void _exit(int status) {
    rc_fail("_exit(%d) called from 0x%lx", status, CALLER);
}

void __assert_func(const char *file, int line, const char *function, const char *condition) {
    rc_fail("%s:%d: %s: assertion failed: %s", file, line, function ? function : "?", condition);
}

/* Like rc_alloc, these give whole lines, zeroed, that last until the experiment ends. */
void *malloc(size_t bytes) {
    return rc_alloc(bytes);
}

void *calloc(size_t count, size_t size) {
    return rc_alloc_array(count, size);
}

void *aligned_alloc(size_t alignment, size_t bytes) {
    if (!alignment || alignment & (alignment - 1) || bytes > SIZE_MAX - alignment)
        return NULL;
    return (void *)(((uintptr_t)rc_alloc(bytes + alignment) + alignment - 1) & ~(alignment - 1));
}

int posix_memalign(void **block, size_t alignment, size_t bytes) {
    *block = aligned_alloc(alignment, bytes);
    return *block ? 0 : EINVAL;
}

/* The old size is unknown, so this copies the new size, or as much as RAM has from there on. */
void *realloc(void *block, size_t bytes) {
    void *larger = rc_alloc(bytes);
    size_t readable = platform()->free_ram.end - (uintptr_t)block;
    return block ? memmove(larger, block, bytes < readable ? bytes : readable) : larger;
}

void free(void *block) {
    (void)block;
}

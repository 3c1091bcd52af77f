#include "state.h"

static uintptr_t usual_extent_bytes(void) {
    return whole_lines(sched.config.stack_bytes / 8);
}

static void make_newest(scratch_area *area, extent *newest) {
    area->newest = newest;
    area->floor = newest ? newest->position : 0;
    area->ceiling = newest ? newest->position + (newest->end - newest->begin) : 0;
    area->origin = newest ? newest->begin - newest->position : 0;
}

static __attribute__((noinline)) void *cut_from_new_extent(scratch_area *area, size_t count,
                                                           size_t size, void *caller) {
    uintptr_t bytes = heap_size_of(count, size, caller);
    uintptr_t usual = usual_extent_bytes();
    extent *added = area->spare;
    if (added && bytes <= usual)
        area->spare = NULL;
    else
        added = heap_borrow(bytes > usual ? bytes : usual, caller);
    added->next = area->newest;
    added->position = area->position;
    make_newest(area, added);
    area->position += bytes;
    hal_memory_granted(added->begin, count * size);
    return (void *)added->begin;
}

static __attribute__((noinline)) void give_back_extents(scratch_area *area) {
    extent *newest = area->newest;
    while (newest && newest->position >= area->position) {
        extent *older = newest->next;
        hal_memory_revoked(newest->begin, newest->end - newest->begin);
        if (!area->spare && newest->end - newest->begin == usual_extent_bytes())
            area->spare = newest;
        else
            heap_return(newest);
        newest = older;
    }
    make_newest(area, newest);
}

rc_scope rc_scope_open(void) {
    return (rc_scope){current_stack()->scratch.position};
}

void *rc_scratch(size_t count, size_t size) {
    scratch_area *area = &current_stack()->scratch;
    size_t bytes;
    /* 0 bytes wraps round to the slow path, which gives a line. */
    if (__builtin_mul_overflow(count, size, &bytes) || bytes - 1 >= area->ceiling - area->position)
        return cut_from_new_extent(area, count, size, __builtin_return_address(0));
    uintptr_t begin = area->origin + area->position;
    area->position += whole_lines(bytes);
    hal_memory_granted(begin, bytes);
    return (void *)begin;
}

void rc_scope_close(rc_scope scope) {
    scratch_area *area = &current_stack()->scratch;
    if (scope.mark > area->position)
        rc_fail("rc_scope_close, called from %p, closes a scope that is not open here",
                __builtin_return_address(0));
    area->position = scope.mark;
    if (scope.mark <= area->floor)
        give_back_extents(area);
    hal_memory_revoked(area->origin + scope.mark, area->ceiling - scope.mark);
}

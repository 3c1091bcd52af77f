#include "state.h"

static heap *lock_heap(void) {
    heap *memory = sched.heap;
    while (hal_swap(&memory->lock, 1, HAL_ACQUIRE))
        while (hal_load(&memory->lock, HAL_RELAXED))
            hal_relax();
    return memory;
}

static void unlock_heap(heap *memory) {
    hal_store(&memory->lock, 0, HAL_RELEASE);
}

static void note_peak(heap *memory) {
    uintptr_t in_use = sched.layout.end - sched.layout.heap - (memory->high - memory->low);
    if (in_use > memory->peak)
        memory->peak = in_use;
}

static _Noreturn void out_of_memory(size_t count, size_t size, void *caller) {
    rc_fail("out of memory: a request for %zu x %zu bytes, called from %p, finds %zu of %zu bytes "
            "free; lower N or raise RAM",
            count, size, caller, (size_t)(sched.heap->high - sched.heap->low),
            (size_t)(sched.layout.end - sched.layout.heap));
}

uintptr_t heap_size_of(size_t count, size_t size, void *caller) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > sched.layout.end - sched.layout.heap)
        out_of_memory(count, size, caller);
    return whole_lines(bytes ? bytes : 1);
}

void sched_begin_experiment(void) {
    heap *memory = sched.heap;
    hal_memory_revoked(sched.layout.heap, memory->low - sched.layout.heap);
    memory->low = sched.layout.heap;
}

void heap_begin_phase(void) {
    heap *memory = sched.heap;
    hal_memory_revoked(memory->high, sched.layout.end - memory->high);
    memory->high = sched.layout.end;
    memory->holes = memory->spare_records = NULL;
    memory->records_used = memory->peak = 0;
    note_peak(memory);
}

void *sched_allocate(size_t count, size_t size, size_t alignment, void *caller) {
    uintptr_t bytes = heap_size_of(count, size, caller);
    heap *memory = lock_heap();
    uintptr_t skipped = -memory->low & (alignment - 1), room = memory->high - memory->low;
    if (skipped > room || bytes > room - skipped)
        out_of_memory(count, size, caller);
    uintptr_t begin = memory->low + skipped;
    memory->low = begin + bytes;
    note_peak(memory);
    if (sched.config.on_alloc)
        sched.config.on_alloc(begin, count * size, (uintptr_t)caller);
    unlock_heap(memory);

    hal_memory_granted(begin, bytes);
    zero_words((uintptr_t *)begin, bytes / sizeof(uintptr_t));
    hal_memory_revoked(begin + count * size, bytes - count * size);
    return (void *)begin;
}

void *rc_alloc(size_t bytes) {
    return sched_allocate(1, bytes, 1, __builtin_return_address(0));
}

void *rc_alloc_array(size_t count, size_t size) {
    return sched_allocate(count, size, 1, __builtin_return_address(0));
}

static extent *new_record(heap *memory) {
    extent *record = memory->spare_records;
    if (record) {
        memory->spare_records = record->next;
        return record;
    }
    if (memory->records_used == memory->record_count)
        rc_fail("more than %zu large local arrays at once; raise STACKS (boot option stacks=)",
                memory->record_count);
    return &memory->records[memory->records_used++];
}

/* Unlinks the hole that link points to. */
static void drop_hole(heap *memory, extent **link) {
    extent *hole = *link;
    *link = hole->next;
    hole->next = memory->spare_records;
    memory->spare_records = hole;
}

extent *heap_borrow(uintptr_t bytes, void *caller) {
    heap *memory = lock_heap();
    extent **link = &memory->holes;
    while (*link && (*link)->end - (*link)->begin < bytes)
        link = &(*link)->next;
    uintptr_t begin;
    if (*link) {
        begin = (*link)->end -= bytes;
        if (begin == (*link)->begin)
            drop_hole(memory, link);
    } else {
        if (bytes > memory->high - memory->low)
            out_of_memory(1, bytes, caller);
        begin = memory->high -= bytes;
        note_peak(memory);
    }
    extent *borrowed = new_record(memory);
    unlock_heap(memory);
    borrowed->begin = begin;
    borrowed->end = begin + bytes;
    return borrowed;
}

void heap_return(extent *borrowed) {
    heap *memory = lock_heap();
    extent **link = &memory->holes;
    while (*link && (*link)->begin > borrowed->end)
        link = &(*link)->next;
    if (*link && (*link)->begin == borrowed->end) {
        borrowed->end = (*link)->end;
        drop_hole(memory, link);
    }
    if (*link && (*link)->end == borrowed->begin) {
        borrowed->begin = (*link)->begin;
        drop_hole(memory, link);
    }
    borrowed->next = *link;
    *link = borrowed;
    if (borrowed->begin == memory->high) {
        memory->high = borrowed->end;
        drop_hole(memory, link);
    }
    unlock_heap(memory);
}

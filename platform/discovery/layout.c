/*
 * Divides RAM. The result depends on neither the boot hart nor the device tree's place and size
 * (its memory is used again), so the same options give the same addresses on every run.
 */
#include <string.h>

#include <ricochet/runtime.h>

#include "platform/bootargs.h"
#include "platform/discovery/board.h"
#include "platform/pmu/profiles.h"

enum { HART_STACK = 16 << 10, SMALL_HART_STACK = 8 << 10, TRAP_STACK = 1 << 10 };
enum { SMALL_RAM = 4 << 20, LEAST_FREE_RAM = 16 << 10, ASSUMED_CACHE = 64 << 10 };

static uint64_t end_of(dt_range range) {
    return range.size > UINT64_MAX - range.base ? UINT64_MAX : range.base + range.size;
}

/* The end of the RAM that runs on from address, across banks that touch. */
static uint64_t end_of_ram(const board *found, uint64_t address) {
    for (unsigned i = 0; i < found->bank_count;) {
        if (found->banks[i].base <= address && address < end_of(found->banks[i])) {
            address = end_of(found->banks[i]);
            i = 0;
        } else {
            i++;
        }
    }
    return address;
}

typedef struct search {
    const board *found;
    uint64_t highest;
    unsigned taken_count;
    dt_range taken[BOARD_MAX_RESERVED + 3];
    dt_range best;
} search;

/* Considers the whole pages that are free from begin onward. */
static void consider(search *state, uint64_t begin) {
    uint64_t end = end_of_ram(state->found, begin);
    if (end > state->highest)
        end = state->highest;
    for (const dt_range *taken = state->taken; taken < state->taken + state->taken_count; taken++)
        if (taken->size && end_of(*taken) > begin && taken->base < end)
            end = taken->base;
    end &= ~(uint64_t)(BOARD_PAGE - 1);
    if (begin >= end)
        return;
    begin = (begin + BOARD_PAGE - 1) & ~(uint64_t)(BOARD_PAGE - 1);
    if (end - begin > state->best.size)
        state->best = (dt_range){begin, end - begin};
}

static dt_range largest_free_range(const board *found, const board_image *image) {
    search state = {.found = found, .taken_count = found->reserved_count};
    state.highest = image_highest_address(image);
    memcpy(state.taken, found->reserved, found->reserved_count * sizeof *state.taken);
    state.taken[state.taken_count++] = found->input;
    state.taken[state.taken_count++] = image->extent;
    /* No allocation may be NULL, and not every SBI firmware reserves its place below the image. */
    state.taken[state.taken_count++] = (dt_range){0, image->sbi ? image->extent.base : BOARD_PAGE};

    for (unsigned i = 0; i < found->bank_count; i++)
        consider(&state, found->banks[i].base);
    for (unsigned i = 0; i < state.taken_count; i++)
        consider(&state, end_of(state.taken[i]));
    return state.best;
}

static void check_input(const board *found, const board_image *image) {
    dt_range input = found->input;
    if (!input.size)
        return;
    if (end_of_ram(found, input.base) < end_of(input))
        rc_fail("input=%s is not in RAM", bootargs_text("input"));
    if (input.base < end_of(image->extent) && image->extent.base < end_of(input))
        rc_fail("input=%s overlaps the image", bootargs_text("input"));
}

static dt_range take_pages(dt_range *from, uint64_t bytes) {
    uint64_t whole_pages = (bytes + BOARD_PAGE - 1) & ~(uint64_t)(BOARD_PAGE - 1);
    if (from->size < whole_pages + LEAST_FREE_RAM)
        rc_fail("too little RAM beside the image for every hart's stack: use fewer harts");
    dt_range taken = {from->base, bytes};
    *from = (dt_range){from->base + whole_pages, from->size - whole_pages};
    return taken;
}

/* Four times the cache, since replacement may be random; but at most an eighth of RAM. */
static uint64_t sweep_size(const board *found, uint64_t free_bytes) {
    const pmu_profile *profile = pmu_profile_by_compatible(found->cpu_compatible);
    if (found->emulated || (profile && profile->has_window))
        return 0;
    uint64_t wanted = 4 * (uint64_t)(found->cache_bytes ? found->cache_bytes : ASSUMED_CACHE);
    return wanted < free_bytes / 8 ? wanted : free_bytes / 8;
}

board_layout board_lay_out(const board *found, const board_image *image) {
    check_input(found, image);
    board_layout layout = {.free_ram = largest_free_range(found, image)};
    uint64_t stack = layout.free_ram.size < SMALL_RAM ? SMALL_HART_STACK : HART_STACK;
    layout.trap_stacks = take_pages(&layout.free_ram, (uint64_t)found->hart_count * TRAP_STACK);
    layout.hart_stacks = take_pages(&layout.free_ram, found->hart_count * stack);
    layout.sweep = take_pages(&layout.free_ram, sweep_size(found, layout.free_ram.size));
    return layout;
}

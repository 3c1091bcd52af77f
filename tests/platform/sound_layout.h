/* What must hold of any layout, whatever tree and options it came from. */
#ifndef PLATFORM_SOUND_LAYOUT_H
#define PLATFORM_SOUND_LAYOUT_H

#include "platform/discovery/board.h"

static inline bool contains(dt_range range, uint64_t address) {
    return address >= range.base && address - range.base < range.size;
}

static inline bool overlap(dt_range a, dt_range b) {
    return a.size && b.size && (contains(a, b.base) || contains(b, a.base));
}

/* A gap would begin at the range's start or at some bank's end. */
static inline bool is_all_ram(const board *found, dt_range range) {
    for (unsigned edge = 0; edge <= found->bank_count; edge++) {
        uint64_t address =
            edge ? found->banks[edge - 1].base + found->banks[edge - 1].size : range.base;
        bool covered = !contains(range, address);
        for (unsigned i = 0; i < found->bank_count; i++)
            covered |= contains(found->banks[i], address);
        if (!covered)
            return false;
    }
    return true;
}

static inline bool is_sound_layout(const board *found, const board_image *image,
                                   board_layout layout) {
    const dt_range parts[] = {layout.trap_stacks, layout.hart_stacks, layout.sweep,
                              layout.free_ram};
    uint64_t highest = image->isa[2] == '6' ? UINT64_MAX : UINT32_MAX;
    bool sound = true;
    for (const dt_range *part = parts; part < parts + 4; part++) {
        sound &= part->base && part->base % BOARD_PAGE == 0 && is_all_ram(found, *part);
        sound &= part->base <= highest && part->size <= highest - part->base;
        sound &= !overlap(*part, image->extent) && !overlap(*part, found->input);
        for (unsigned i = 0; i < found->reserved_count; i++)
            sound &= !overlap(*part, found->reserved[i]);
        for (const dt_range *other = parts; other < part; other++)
            sound &= !overlap(*part, *other);
    }
    return sound;
}

#endif

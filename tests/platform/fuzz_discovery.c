/*
 * Damages a tree and boot options at random, and takes them through all of discovery. The
 * sanitizers watch for stray accesses, and any layout that results must be a sound one.
 *
 *     fuzz_discovery ROUNDS tree.dtb
 */
#include "platform/bootargs.h"
#include "platform/discovery/board.h"
#include "platform/pmu/plan.h"
#include "tests/platform/platform_checks.h"

static const char *const keys[] = {
    "harts=", "ram=", "input=", "uart=", "line=", "clint=", "cache=", "event=", "profile=", "="};
static const char *const pieces[] = {"0",
                                     "1",
                                     "64",
                                     "0x80000000",
                                     "0x80100000",
                                     "1M",
                                     "16550",
                                     "htif",
                                     ",",
                                     ",",
                                     ":",
                                     "a:",
                                     "sbi",
                                     "G",
                                     " ",
                                     "\xff",
                                     "0xffffffffffffffff",
                                     "18446744073709551616"};

#define ANY(array) (array)[below(sizeof(array) / sizeof *(array))]

static board found;
static board_image image;
static unsigned laid_out;

static bool contains(dt_range range, uint64_t address) {
    return address >= range.base && address - range.base < range.size;
}

static bool overlap(dt_range a, dt_range b) {
    return a.size && b.size && (contains(a, b.base) || contains(b, a.base));
}

static bool in_ram(uint64_t address) {
    for (unsigned i = 0; i < found.bank_count; i++)
        if (contains(found.banks[i], address))
            return true;
    return false;
}

static void check_layout(board_layout layout) {
    dt_range parts[] = {layout.trap_stacks, layout.hart_stacks, layout.sweep, layout.free_ram};
    for (unsigned i = 0; i < 4; i++) {
        dt_range part = parts[i];
        CHECK(part.base && part.base % BOARD_PAGE == 0);
        CHECK(!part.size || (in_ram(part.base) && in_ram(part.base + part.size - 1) &&
                             in_ram(part.base + rc_random(&random_state) % part.size)));
        CHECK(image.isa[2] == '6' || part.base + part.size <= UINT32_MAX);
        CHECK(!overlap(part, image.extent) && !overlap(part, found.input));
        for (unsigned other = 0; other < found.reserved_count; other++)
            CHECK(!overlap(part, found.reserved[other]));
        for (unsigned other = 0; other < i; other++)
            CHECK(!overlap(part, parts[other]));
    }
    laid_out++;
}

static void configure(const void *options) {
    bootargs_clear();
    bootargs_add(options);
    board_choose_uart(&found, &image);
    board_apply_options(&found, &image);
    pmu_profile_chosen(pmu_profile_by_compatible(found.cpu_compatible));
    pmu_plan plan = {0};
    pmu_plan_read_options(&plan, image.sbi);
    if (!board_need(&found, &image, 0))
        check_layout(board_lay_out(&found, &image));
}

static void damage(uint8_t *blob, size_t size) {
    static const uint32_t cells[] = {0, 1, 2, 3, 4, 9, 0x1000, 0x80000000, 0xfffffffc, 0xffffffff};
    for (unsigned wounds = below(5); wounds--;) {
        size_t at = below(below(16) ? (uint32_t)size : 40) % size;
        uint32_t cell = __builtin_bswap32(ANY(cells));
        if (below(2) && (at | 3) < size)
            memcpy(blob + (at & ~(size_t)3), &cell, 4);
        else
            blob[at] ^= (uint8_t)(1 << below(8));
    }
}

static void invent_options(char *text) {
    *text = 0;
    for (unsigned words = below(3); words--;) {
        text = stpcpy(stpcpy(text, " "), ANY(keys));
        for (unsigned count = 1 + below(3); count--;)
            text = stpcpy(text, ANY(pieces));
    }
}

int main(int count, char **words) {
    static uint8_t original[1 << 17];
    CHECK(count == 3);
    FILE *file = fopen(words[2], "rb");
    CHECK(file);
    size_t full_size = fread(original, 1, sizeof original, file);
    fclose(file);

    unsigned refused = 0;
    for (long round = strtol(words[1], NULL, 10); round--;) {
        size_t size = below(32) ? full_size : 1 + below((uint32_t)full_size);
        uint8_t *blob = memcpy(malloc(size), original, size);
        damage(blob, size);
        image = (board_image){below(8) ? "rv64imac" : "rv32ima", below(2), {0x80200000, 200000}};
        memset(&found, 0, sizeof found);
        const char *bootargs;
        refused += board_read_tree(&found, &bootargs, blob, size, &image) != NULL;
        CHECK(strlen(bootargs) < size);
        free(blob);
        char options[256];
        invent_options(options);
        fails(configure, options);
    }
    printf("%u refused, %u laid out\n", refused, laid_out);
    return 0;
}

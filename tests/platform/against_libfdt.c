/* libfdt writes random trees, and both readers must find the same in them. */
#include <libfdt.h>

#include "platform/discovery/devicetree.h"
#include "tests/platform/platform_checks.h"

enum { TREES = 1000, ROOM = 1 << 18, DEEPEST = 6 };

static const char *const property_names[] = {"a",      "ab",     "b",  "compatible",
                                             "status", "ranges", "x,y"};
enum { PROPERTY_NAMES = sizeof property_names / sizeof *property_names };

static char blob[ROOM] __attribute__((aligned(8)));

static void write_properties(void) {
    for (unsigned i = 0; i < PROPERTY_NAMES; i++) {
        char value[24];
        unsigned size = below(sizeof value);
        for (unsigned at = 0; at < size; at++)
            value[at] = "\0ab"[below(3)];
        if (below(2))
            CHECK(fdt_property(blob, property_names[i], value, (int)size) == 0);
    }
    uint32_t reg[12];
    for (unsigned i = 0; i < 12; i++)
        reg[i] = (uint32_t)rc_random(&random_state);
    CHECK(fdt_property(blob, "reg", reg, (int)below(sizeof reg)) == 0);
    if (below(2))
        CHECK(fdt_property_u32(blob, "#address-cells", 1 + below(3)) == 0);
    if (below(2))
        CHECK(fdt_property_u32(blob, "#size-cells", below(3)) == 0);
}

static void write_node(const char *name, unsigned depth) {
    CHECK(fdt_begin_node(blob, name) == 0);
    write_properties();
    for (unsigned child = depth < DEEPEST ? below(4) : 0; child--;) {
        char child_name[16];
        snprintf(child_name, sizeof child_name, below(3) ? "%.*s@%x" : "%.*s", 1 + below(4), "node",
                 below(3));
        write_node(child_name, depth + 1);
    }
    CHECK(fdt_end_node(blob) == 0);
}

static void write_tree(void) {
    CHECK(fdt_create(blob, ROOM) == 0);
    for (unsigned entry = below(4); entry--;)
        CHECK(fdt_add_reservemap_entry(blob, rc_random(&random_state), 1 + below(1 << 30)) == 0);
    CHECK(fdt_finish_reservemap(blob) == 0);
    write_node("", 1);
    CHECK(fdt_finish(blob) == 0);

    /* Boot loaders leave FDT_NOP where they have deleted something. */
    for (int node = 0; node >= 0; node = fdt_next_node(blob, node, NULL))
        (void)fdt_nop_property(blob, node, property_names[below(PROPERTY_NAMES)]);
    if (!below(4) && fdt_first_subnode(blob, 0) >= 0)
        CHECK(fdt_nop_node(blob, fdt_first_subnode(blob, 0)) == 0);
}

static void compare_properties(const dt_walk *walk, int node) {
    for (unsigned i = 0; i < PROPERTY_NAMES; i++) {
        int size;
        const char *theirs = fdt_getprop(blob, node, property_names[i], &size);
        dt_value ours = dt_property(walk->tree, dt_here(walk), property_names[i]);
        CHECK((const char *)ours.bytes == theirs && (!theirs || ours.size == (uint32_t)size));
        if (theirs && size && !theirs[size - 1])
            CHECK(dt_lists(ours, "ab") == (fdt_stringlist_contains(theirs, size, "ab") != 0));
    }
}

static uint64_t join_cells(const fdt32_t *cells, int count) {
    uint64_t number = 0;
    while (count--)
        number = number << 32 | fdt32_ld(cells++);
    return number;
}

static void compare_reg(const dt_walk *walk, int node) {
    int parent = fdt_parent_offset(blob, node), size;
    int address_cells = fdt_address_cells(blob, parent), size_cells = fdt_size_cells(blob, parent);
    const fdt32_t *reg = fdt_getprop(blob, node, "reg", &size);
    int entries = address_cells > 2 ? 0 : size / 4 / (address_cells + size_cells);
    dt_range ours;
    for (int i = 0; i < entries; i++, reg += address_cells + size_cells) {
        CHECK(dt_reg(walk, (unsigned)i, &ours));
        CHECK(ours.base == join_cells(reg, address_cells));
        CHECK(ours.size == join_cells(reg + address_cells, size_cells));
    }
    CHECK(!dt_reg(walk, (unsigned)entries, &ours));
}

static void compare_search(const dt_tree *tree, const char *path) {
    dt_walk walk = {.tree = tree};
    int theirs = fdt_path_offset(blob, path);
    CHECK(dt_find(&walk, path, strlen(path)) == (theirs >= 0));
    CHECK(theirs < 0 || dt_name(tree, dt_here(&walk)) == fdt_get_name(blob, theirs, NULL));
}

static unsigned compare_tree(void) {
    dt_tree tree;
    CHECK(!dt_open(&tree, blob, fdt_totalsize(blob)));
    dt_range ours, theirs;
    for (int i = 0; i < fdt_num_mem_rsv(blob); i++) {
        CHECK(fdt_get_mem_rsv(blob, i, &theirs.base, &theirs.size) == 0);
        CHECK(dt_reservation(&tree, (unsigned)i, &ours) && !memcmp(&ours, &theirs, sizeof ours));
    }
    CHECK(!dt_reservation(&tree, (unsigned)fdt_num_mem_rsv(blob), &ours));

    dt_walk walk = {.tree = &tree};
    unsigned nodes = 0;
    for (int node = 0, depth = 0; depth >= 0; node = fdt_next_node(blob, node, &depth), nodes++) {
        CHECK(dt_next(&walk) && walk.depth == (unsigned)depth + 1);
        CHECK(dt_name(&tree, dt_here(&walk)) == fdt_get_name(blob, node, NULL));
        compare_properties(&walk, node);
        if (depth)
            compare_reg(&walk, node);
        char path[128];
        CHECK(fdt_get_path(blob, node, path, sizeof path) == 0);
        compare_search(&tree, path);
        path[1 + below((uint32_t)strlen(path))] = 0; /* perhaps no node's, or short of a unit */
        compare_search(&tree, path);
    }
    CHECK(!dt_next(&walk) && !walk.error);
    return nodes;
}

int main(void) {
    unsigned nodes = 0;
    for (int i = 0; i < TREES; i++) {
        write_tree();
        nodes += compare_tree();
    }
    printf("%u nodes agree\n", nodes);
    return 0;
}

/* Input: a device tree. If the reader takes it, libfdt must find the same nodes and values. */
#include <libfdt.h>

#include "boot_path.h"

static void compare_properties(const void *blob, int offset, const dt_tree *tree, dt_node node) {
    int property;
    fdt_for_each_property_offset(property, blob, offset) {
        const char *name;
        int size;
        if (!fdt_getprop_by_offset(blob, property, &name, &size))
            continue;
        const void *first_of_that_name = fdt_getprop(blob, offset, name, &size);
        dt_value ours = dt_property(tree, node, name);
        REQUIRE(ours.bytes == first_of_that_name && ours.size == (uint32_t)size);
    }
}

static void compare_with_libfdt(const void *blob, size_t size) {
    dt_tree tree;
    REQUIRE(!dt_open(&tree, blob, size));
    if (fdt_check_header(blob) || fdt_off_dt_struct(blob) % 4)
        return;
    int offset = -1, depth = 0;
    for (dt_walk walk = {.tree = &tree}; dt_next(&walk);) {
        offset = fdt_next_node(blob, offset, &depth);
        REQUIRE(offset >= 0 && (unsigned)depth == walk.depth);
        REQUIRE(fdt_get_name(blob, offset, NULL) == dt_name(&tree, dt_here(&walk)));
        compare_properties(blob, offset, &tree, dt_here(&walk));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *blob, size_t size) {
    enum { BOOT_CPU = 31 }; /* a byte of the header that the reader has no use for */
    static board found;
    memset(&found, 0, sizeof found);
    board_image image = image_from(size > BOOT_CPU ? blob[BOOT_CPU] : 0);
    const char *bootargs;
    if (!board_read_tree(&found, &bootargs, blob, size, &image))
        compare_with_libfdt(blob, size);
    boot(&found, &image, bootargs, NULL, 0);
    return 0;
}

/* Input: a byte that chooses the image, boot options, then a zero and an input image. */
#include <ctype.h>
#include <errno.h>
#include <string.h>

#include "boot_path.h"
#include "platform/bootargs.h"

/* The same numbers, by way of the C library. */
static bool take_number(const char **text, uint64_t *number) {
    const char *at = *text;
    bool hex = strncasecmp(at, "0x", 2) == 0;
    if (hex ? !isxdigit((uint8_t)at[2]) : !isdigit((uint8_t)at[0]))
        return false;
    char *end;
    errno = 0;
    unsigned __int128 value = strtoull(at, &end, hex ? 16 : 10);
    const char *units = "kmg", *unit = *end ? strchr(units, tolower((uint8_t)*end)) : NULL;
    if (unit)
        value <<= 10 * (unit - units + 1);
    *number = (uint64_t)value;
    *text = end + (unit != NULL);
    return !errno && value <= UINT64_MAX;
}

static void compare_numbers(const char *options) {
    for (const char *at = options; (at = strpbrk(at, "=,:"));) {
        const char *ours = ++at, *theirs = at;
        uint64_t our_number, their_number;
        bool taken = bootargs_take_number(&ours, &our_number);
        REQUIRE(taken == take_number(&theirs, &their_number));
        REQUIRE(!taken || (ours == theirs && our_number == their_number));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    if (size < 1)
        return 0;
    char *options = strndup((const char *)bytes + 1, size - 1);
    size_t used = strlen(options) + 2, input_bytes = size > used ? size - used : 0;
    void *input = input_bytes ? memcpy(malloc(input_bytes), bytes + used, input_bytes) : NULL;

    static board found;
    memset(&found, 0, sizeof found);
    board_image image = image_from(bytes[0]);
    boot(&found, &image, options, input, input_bytes);
    compare_numbers(options);
    free(options);
    free(input);
    return 0;
}

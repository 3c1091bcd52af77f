#include "platform/bootargs.h"

#include <string.h>

#include <ricochet/runtime.h>

enum { MAX_TEXT = 1024, MAX_OPTIONS = 64 };

typedef struct option {
    uint16_t key, value; /* offsets in words */
    bool asked;
} option;

static char words[MAX_TEXT];
static size_t words_used;
static option options[MAX_OPTIONS];
static unsigned option_count;

void bootargs_clear(void) {
    words_used = option_count = 0;
}

void bootargs_add(const char *text) {
    static const char spaces[] = " \t\r\n";
    while (*(text += strspn(text, spaces))) {
        size_t length = strcspn(text, spaces);
        if (length >= MAX_TEXT - words_used || option_count == MAX_OPTIONS)
            rc_fail("the boot options exceed %d characters or %d words", MAX_TEXT - 1, MAX_OPTIONS);
        char *word = memcpy(words + words_used, text, length);
        word[length] = 0;
        char *equals = strchr(word, '=');
        if (!equals || equals == word)
            rc_fail("boot option '%s' is not of the form key=value", word);
        *equals = 0;
        options[option_count++] =
            (option){(uint16_t)words_used, (uint16_t)(equals + 1 - words), false};
        words_used += length + 1;
        text += length;
    }
}

const char *bootargs_text(const char *key) {
    const char *value = NULL;
    for (option *each = options; each < options + option_count; each++) {
        if (strcmp(words + each->key, key) == 0) {
            each->asked = true;
            value = words + each->value;
        }
    }
    return value;
}

static unsigned digit_value(char c) {
    if (c >= '0' && c <= '9')
        return (unsigned)(c - '0');
    c |= 0x20;
    return c >= 'a' && c <= 'f' ? (unsigned)(c - 'a' + 10) : 16;
}

bool bootargs_take_number(const char **text, uint64_t *number) {
    const char *at = *text;
    unsigned base = at[0] == '0' && (at[1] | 0x20) == 'x' ? 16 : 10;
    if (base == 16)
        at += 2;
    if (digit_value(*at) >= base)
        return false;
    uint64_t value = 0;
    for (; digit_value(*at) < base; at++)
        if (__builtin_mul_overflow(value, base, &value) ||
            __builtin_add_overflow(value, digit_value(*at), &value))
            return false;

    char suffix = (char)(*at | 0x20);
    unsigned shift = suffix == 'k' ? 10 : suffix == 'm' ? 20 : suffix == 'g' ? 30 : 0;
    if (value > UINT64_MAX >> shift)
        return false;
    *number = value << shift;
    *text = at + (shift != 0);
    return true;
}

uint64_t bootargs_number(const char *key, uint64_t absent, uint64_t min, uint64_t max) {
    const char *text = bootargs_text(key), *rest = text;
    if (!text)
        return absent;
    uint64_t number;
    if (!bootargs_take_number(&rest, &number) || *rest || number < min || number > max)
        rc_fail("%s=%s: expected a number from %llu to %llu", key, text, (unsigned long long)min,
                (unsigned long long)max);
    return number;
}

void bootargs_reject_unknown(void) {
    for (const option *each = options; each < options + option_count; each++)
        if (!each->asked)
            rc_fail("unknown boot option '%s'", words + each->key);
}

/* For the platform's host tests, which catch rc_fail. Include it in one file of a program. */
#ifndef PLATFORM_CHECKS_H
#define PLATFORM_CHECKS_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <ricochet.h>

#define CHECK(condition)                                                   \
    do {                                                                   \
        if (!(condition)) {                                                \
            printf("%s:%d: failed: %s\n", __FILE__, __LINE__, #condition); \
            exit(1);                                                       \
        }                                                                  \
    } while (0)

static jmp_buf on_failure;
static bool failure_expected;
static char failure[1536];

void rc_fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(failure, sizeof failure, format, arguments);
    va_end(arguments);
    if (failure_expected)
        longjmp(on_failure, 1);
    printf("unexpected failure: %s\n", failure);
    exit(1);
}

/* True if action(argument) calls rc_fail, whose message is then in failure. */
static inline bool fails(void (*action)(const void *), const void *argument) {
    failure_expected = true;
    if (setjmp(on_failure)) {
        failure_expected = false;
        return true;
    }
    action(argument);
    failure_expected = false;
    return false;
}

static uint64_t random_state = 1;

static inline uint32_t below(uint32_t limit) {
    return (uint32_t)(rc_random(&random_state) % limit);
}

#endif

#include "platform/ending.h"

#include <stdarg.h>
#include <stdio.h>

#include <ricochet/runtime.h>

#include "platform/console.h"
#include "platform/harts.h"
#include "platform/machine.h"
#include "platform/model_port.h"

extern char __report_stack_limit[], __report_stack_top[];

static void (*explain_failure)(void *);
static void *failure_context;

static void take_over(void) {
    model_port_abort();
    if (!hart_claim_ending())
        hart_park();
    harts_stop_others();
}

static _Noreturn void finish(unsigned status) {
    console_fresh_line();
    printf("ricochet: exit %u\n", status);
    console_drain();
    machine_power_off(status);
}

void platform_exit(unsigned status) {
    if (status)
        model_port_abort();
    if (!hart_claim_ending())
        hart_park();
    harts_stop_others();
    finish(status);
}

static _Noreturn void report(void) {
    /* Reporting may trap in turn: on a bad argument of rc_fail, or at a console that is not there.
     */
    static unsigned attempts;
    attempts++;
    if (attempts == 3)
        machine_board.uart.kind = UART_NONE;
    if (attempts == 4)
        machine_power_off(1);
    if (attempts > 4)
        hart_park();

    console_fresh_line();
    fputs("ricochet: error: ", stdout);
    explain_failure(failure_context);
    finish(1);
}

void ending_fail(void (*explain)(void *), void *context) {
    take_over();
    explain_failure = explain;
    failure_context = context;
    hal_run_on_stack((uintptr_t)__report_stack_limit, (uintptr_t)__report_stack_top, report);
}

typedef struct message {
    const char *format;
    va_list arguments;
} message;

static void print_message(void *context) {
    message *text = context;
    vprintf(text->format, text->arguments);
}

void rc_fail(const char *format, ...) {
    message text = {.format = format};
    va_start(text.arguments, format);
    ending_fail(print_message, &text);
}

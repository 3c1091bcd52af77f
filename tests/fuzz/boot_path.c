#include "boot_path.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include "platform/bootargs.h"
#include "platform/platform.h"
#include "platform/pmu/plan.h"
#include "suite/options.h"
#include "tests/platform/sound_layout.h"

static jmp_buf refusal;
static platform_machine machine;

/* Refusing is fine, if the message can be printed. */
void rc_fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    REQUIRE(vsnprintf(NULL, 0, format, arguments) > 0);
    va_end(arguments);
    longjmp(refusal, 1);
}

const platform_machine *platform(void) {
    return &machine;
}

board_image image_from(unsigned choice) {
    static const char *const isas[] = {"rv64imac", "rv64gc", "rv32imac", "rv32ima"};
    bool sbi = choice & 4;
    return (board_image){isas[choice % 4], sbi, {sbi ? 0x80200000 : 0x80000000, 200000}};
}

static void check_board(const board *found, const board_image *image) {
    REQUIRE(found->hart_count <= RC_MAX_HARTS && found->uart.kind < UART_KINDS);
    for (unsigned i = 1; i < found->hart_count; i++)
        REQUIRE(found->harts[i - 1].id < found->harts[i].id);
    for (const char *letter = found->name; *letter; letter++)
        REQUIRE(*letter >= ' ' && *letter <= '~');
    REQUIRE(!(found->cache_line & (found->cache_line - 1)) && found->cache_line <= BOARD_PAGE);
    REQUIRE(image->sbi || found->uart.kind != UART_SBI);
}

/* As the experiments will, trusting what options_read has let through. */
static void use_input(const rc_input *input) {
    bool graph = input->kind == RC_INPUT_GRAPH;
    const volatile uint64_t *words = input->words;
    for (uint64_t i = 0; i < (graph ? 2 * input->edges : input->n); i++)
        REQUIRE(words[i] < input->n || !graph);
}

void boot(board *found, const board_image *image, const char *options, const void *input,
          size_t input_bytes) {
    if (setjmp(refusal))
        return;
    bootargs_clear();
    bootargs_add(options);
    board_choose_uart(found, image);
    board_apply_options(found, image);
    check_board(found, image);
    unsigned needs = 0;
    while (board_need(found, image, needs))
        REQUIRE(++needs < 8);
    if (!needs)
        REQUIRE(is_sound_layout(found, image, board_lay_out(found, image)));

    pmu_profile_chosen(pmu_profile_by_compatible(found->cpu_compatible));
    pmu_plan plan = {0};
    pmu_plan_read_options(&plan, image->sbi);
    machine.input = (platform_range){(uintptr_t)input, (uintptr_t)input + input_bytes};
    options_read();
    if (suite_settings.input)
        use_input(suite_settings.input);
    bootargs_reject_unknown();
}

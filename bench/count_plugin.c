/* A plugin for qemu-user: prints the instructions executed between each pair of marks. */
#include <inttypes.h>
#include <stdio.h>

#include "sim/qemu/decode.h"
#include "sim/qemu/qemu_api.h"

static uint64_t executed, at_first_mark;

static void before_block(unsigned vcpu, void *length) {
    (void)vcpu;
    executed += (uintptr_t)length;
}

static void before_mark(unsigned vcpu, void *later_in_block) {
    (void)vcpu;
    uint64_t now = executed - (uintptr_t)later_in_block;
    if (at_first_mark)
        fprintf(stderr, "%" PRIu64 "\n", now - at_first_mark);
    at_first_mark = at_first_mark ? 0 : now;
}

static void translate(qemu_plugin_id_t id, qemu_block *block) {
    (void)id;
    size_t length = qemu_plugin_tb_n_insns(block);
    qemu_plugin_register_vcpu_tb_exec_cb(block, before_block, QEMU_PLUGIN_CB_NO_REGS,
                                         (void *)length);
    for (size_t i = 0; i < length; i++) {
        qemu_instruction *instruction = qemu_plugin_tb_get_insn(block, i);
        if (kind_of(instruction_bits(instruction)) == KIND_MARK)
            qemu_plugin_register_vcpu_insn_exec_cb(instruction, before_mark, QEMU_PLUGIN_CB_NO_REGS,
                                                   (void *)(length - 1 - i));
    }
}

PLUGIN_EXPORT int qemu_plugin_version = PLUGIN_API;

PLUGIN_EXPORT int qemu_plugin_install(qemu_plugin_id_t id, const void *info, int argc,
                                      char **argv) {
    (void)info, (void)argc, (void)argv;
    qemu_plugin_register_vcpu_tb_trans_cb(id, translate);
    return 0;
}

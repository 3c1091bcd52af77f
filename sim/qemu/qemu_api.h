/*
 * The few calls of QEMU's plugin interface that are used, since Debian ships no header for it.
 * PLUGIN_API is 1 for QEMU 7.2 to 8.2, 2 for 9.0, and 3 from 9.1, which 9.2 and 10 still accept.
 */
#ifndef SIM_QEMU_API_H
#define SIM_QEMU_API_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifndef PLUGIN_API
#define PLUGIN_API 1
#endif

#define PLUGIN_EXPORT __attribute__((visibility("default")))

typedef uint64_t qemu_plugin_id_t;
typedef uint32_t qemu_plugin_meminfo_t;
typedef struct qemu_plugin_tb qemu_block;
typedef struct qemu_plugin_insn qemu_instruction;

/* 7.2 filters by direction wrongly, so callbacks always ask for both. */
enum { QEMU_PLUGIN_CB_NO_REGS = 0, QEMU_PLUGIN_MEM_RW = 3 };

typedef void qemu_exec_callback(unsigned vcpu, void *data);
typedef void qemu_mem_callback(unsigned vcpu, qemu_plugin_meminfo_t info, uint64_t address,
                               void *data);

void qemu_plugin_register_vcpu_tb_trans_cb(qemu_plugin_id_t id,
                                           void (*callback)(qemu_plugin_id_t, qemu_block *));
void qemu_plugin_register_vcpu_tb_exec_cb(qemu_block *block, qemu_exec_callback *callback,
                                          int flags, void *data);
void qemu_plugin_register_vcpu_insn_exec_cb(qemu_instruction *instruction,
                                            qemu_exec_callback *callback, int flags, void *data);
void qemu_plugin_register_vcpu_mem_cb(qemu_instruction *instruction, qemu_mem_callback *callback,
                                      int flags, int directions, void *data);

size_t qemu_plugin_tb_n_insns(const qemu_block *block);
qemu_instruction *qemu_plugin_tb_get_insn(const qemu_block *block, size_t index);
size_t qemu_plugin_insn_size(const qemu_instruction *instruction);
uint64_t qemu_plugin_insn_vaddr(const qemu_instruction *instruction);
unsigned qemu_plugin_mem_size_shift(qemu_plugin_meminfo_t info);
bool qemu_plugin_mem_is_store(qemu_plugin_meminfo_t info);

#if PLUGIN_API >= 3
size_t qemu_plugin_insn_data(const qemu_instruction *instruction, void *bytes, size_t size);
#else
const void *qemu_plugin_insn_data(const qemu_instruction *instruction);
#endif

static inline uint32_t instruction_bits(const qemu_instruction *instruction) {
    uint8_t bytes[4] = {0};
    size_t size = qemu_plugin_insn_size(instruction) == 2 ? 2 : 4;
#if PLUGIN_API >= 3
    qemu_plugin_insn_data(instruction, bytes, size);
#else
    memcpy(bytes, qemu_plugin_insn_data(instruction), size);
#endif
    return bytes[0] | bytes[1] << 8 | bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

#endif

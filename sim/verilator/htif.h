// The tohost convention of Spike and riscv-tests: exit, putchar, and the write and exit calls.
#ifndef SIM_VERILATOR_HTIF_H
#define SIM_VERILATOR_HTIF_H

#include <cstdint>

#include "console.h"
#include "memory.h"

class Htif {
  public:
    Htif(Memory &memory, Console &console) : memory_(memory), console_(console) {}

    // Their addresses, or 0. The SoC leaves these two doublewords uncached.
    uint32_t tohost = 0, fromhost = 0;

    // To be called after each store to tohost's upper half, which completes a request.
    void serve();

    // To be called now and then, for programs that only ever store the lower half.
    void poll();

  private:
    void system_call(uint64_t block);

    Memory &memory_;
    Console &console_;
    bool seen_by_poll_ = false;
};

#endif

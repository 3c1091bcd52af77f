// Numbers in messages.
#ifndef SIM_VERILATOR_TEXT_H
#define SIM_VERILATOR_TEXT_H

#include <cinttypes>
#include <cstdio>
#include <string>

inline std::string hex(uint64_t value) {
    char text[sizeof "0x" + 16];
    std::snprintf(text, sizeof text, "0x%" PRIx64, value);
    return text;
}

#endif

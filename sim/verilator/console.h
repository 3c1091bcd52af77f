// What the guest tells the outside: its text, and how its run ended.
#ifndef SIM_VERILATOR_CONSOLE_H
#define SIM_VERILATOR_CONSOLE_H

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <optional>

class Console {
  public:
    void put(char character) {
        std::putchar(character);
        characters_++;
        mid_line_ = character != '\n';
        if (!mid_line_)
            std::fflush(stdout);
    }

    void end_line() {
        if (mid_line_)
            put('\n');
    }

    // A process keeps only eight bits of its status, and a failure must not wrap round to 0.
    void exit(uint64_t code) {
        if (!status_)
            status_ = static_cast<int>(std::min<uint64_t>(code, 255));
    }

    uint64_t characters() const {
        return characters_;
    }
    const std::optional<int> &status() const {
        return status_;
    }

  private:
    uint64_t characters_ = 0;
    bool mid_line_ = false;
    std::optional<int> status_;
};

#endif

// Tells the user that a slow simulation is alive, whenever the guest has been quiet for a while.
#ifndef SIM_VERILATOR_PROGRESS_H
#define SIM_VERILATOR_PROGRESS_H

#include <chrono>

#include "console.h"

class Progress {
  public:
    void update(uint64_t cycles, const Console &console) {
        const Clock::time_point now = Clock::now();
        const bool spoke = console.characters() != characters_;
        if (!spoke && now - since_ < quiet)
            return;
        if (!spoke) {
            const std::chrono::duration<double, std::milli> elapsed = now - since_;
            std::fprintf(stderr, "soc: %.1f million cycles, %.0f kHz\n",
                         static_cast<double>(cycles) / 1e6,
                         static_cast<double>(cycles - cycles_) / elapsed.count());
        }
        since_ = now;
        cycles_ = cycles;
        characters_ = console.characters();
    }

  private:
    using Clock = std::chrono::steady_clock;
    static constexpr std::chrono::seconds quiet{10};

    Clock::time_point since_ = Clock::now();
    uint64_t cycles_ = 0, characters_ = 0;
};

#endif

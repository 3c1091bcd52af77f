// Runs the FPGA's top level, seeing nothing but its pins, and prints what the serial pin carries.
//
//   fpga IMAGE CYCLES_PER_BIT CYCLE_LIMIT [WAVE WAVE_FROM]
#include <unistd.h>

#include <cerrno>
#include <fcntl.h>
#include <stdexcept>
#include <system_error>
#include <vector>

#include "progress.h"
#include "rtl.h"

namespace {

// 8 data bits, no parity, one stop bit, each sampled in its middle.
class SerialReceiver {
  public:
    SerialReceiver(uint64_t cycles_per_bit, Console &console)
        : cycles_per_bit_(cycles_per_bit), console_(console) {}

    void sample(bool level) {
        if (elapsed_ == 0 && level)
            return;
        const uint64_t bit = elapsed_ / cycles_per_bit_;
        if (elapsed_++ % cycles_per_bit_ != cycles_per_bit_ / 2)
            return;
        if ((bit == 0 && level) || (bit == stop_bit && !level))
            throw std::runtime_error("framing error on the serial pin");
        if (bit == stop_bit) {
            console_.put(static_cast<char>(byte_));
            elapsed_ = 0;
        }
        byte_ = byte_ >> 1 | (level ? 0x80 : 0);
    }

  private:
    static constexpr uint64_t stop_bit = 9;

    uint64_t cycles_per_bit_, elapsed_ = 0;
    unsigned byte_ = 0;
    Console &console_;
};

// The simulated top level is built to read its RAM image from standard input.
void supply_image(const std::string &path) {
    const int image = open(path.c_str(), O_RDONLY);
    if (image < 0 || dup2(image, STDIN_FILENO) < 0)
        throw std::system_error(errno, std::generic_category(), "cannot read " + path);
}

int run(const std::vector<std::string> &words) {
    const bool wave = words.size() == 5;
    if ((words.size() != 3 && !wave) || std::stoull(words[1]) == 0)
        throw std::runtime_error("usage: fpga IMAGE CYCLES_PER_BIT CYCLE_LIMIT [WAVE WAVE_FROM]");
    supply_image(words[0]);
    const uint64_t limit = std::stoull(words[2]);
    Console console;
    SerialReceiver receiver(std::stoull(words[1]), console);
    Progress progress;
    Rtl rtl(wave ? words[3] : "", wave ? std::stoull(words[4]) : 0);
    do {
        rtl.tick();
        receiver.sample(rtl.pins().serial);
        if (rtl.cycles() == limit)
            throw std::runtime_error("stopped at the limit of " + words[2] + " cycles (CYCLES)");
        if (rtl.cycles() % (1 << 14) == 0)
            progress.update(rtl.cycles(), console);
    } while (!rtl.pins().finished);
    return rtl.pins().passed ? 0 : 1;
}

} // namespace

int main(int count, char **words) {
    try {
        return run({words + 1, words + count});
    } catch (const std::exception &error) {
        std::fflush(stdout);
        std::fprintf(stderr, "ricochet: error: %s\n", error.what());
        return 1;
    }
}

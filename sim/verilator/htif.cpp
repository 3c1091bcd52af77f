#include "htif.h"

#include <cstring>
#include <stdexcept>
#include <utility>

#include "text.h"

namespace {

// The top 16 bits of a request are its device and command.
constexpr uint64_t proxy = 0x0000, console_read = 0x0100, console_write = 0x0101;
constexpr uint64_t call_write = 64, call_exit = 93;

} // namespace

void Htif::serve() {
    seen_by_poll_ = false;
    const uint64_t request = std::exchange(memory_.coherent(tohost), 0);
    const uint64_t kind = request >> 48;
    if (request == 0 || kind == console_read) // no key is ever pressed
        return;
    if (kind == console_write)
        console_.put(static_cast<char>(request));
    else if (kind == proxy && request % 2 == 1)
        console_.exit(request >> 1);
    else if (kind == proxy && memory_.contains(request, 4 * sizeof(uint64_t)))
        system_call(request);
    else
        throw std::runtime_error("tohost got " + hex(request) + ", which is no known request");
    if (fromhost != 0)
        memory_.coherent(fromhost) = kind << 48 | 1;
}

void Htif::poll() {
    if (tohost != 0 && memory_.coherent(tohost) != 0 && std::exchange(seen_by_poll_, true))
        serve();
}

// The block may be in a cache, where the host cannot write, so the call gets no result.
void Htif::system_call(uint64_t block) {
    uint64_t words[4];
    std::memcpy(words, memory_.read(block, sizeof words).data(), sizeof words);
    if (words[0] == call_exit) {
        console_.exit(words[1]);
    } else if (words[0] == call_write) {
        for (const char character : memory_.read(words[2], words[3]))
            console_.put(character);
    } else {
        throw std::runtime_error("tohost got system call " + std::to_string(words[0]) +
                                 "; only write and exit are served");
    }
}

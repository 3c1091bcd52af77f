// The simulated RAM, twice over: what the RTL has written back, and what a coherent load must see.
#ifndef SIM_VERILATOR_MEMORY_H
#define SIM_VERILATOR_MEMORY_H

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

class Memory {
  public:
    static constexpr uint64_t base = 0x80000000, most_bytes = 1 << 30;

    // If view_path is not empty, the coherent contents are kept in that file.
    Memory(uint64_t bytes, const std::string &view_path);
    ~Memory();
    Memory(const Memory &) = delete;
    Memory &operator=(const Memory &) = delete;

    uint64_t bytes() const {
        return bytes_;
    }
    bool contains(uint64_t address, uint64_t count) const;

    // Claims `count` bytes and fills the first of them. Throws if they are not free RAM.
    void load(const std::string &name, uint64_t address, uint64_t count, std::string_view contents);

    // The doublewords around an address, which the RTL has checked.
    uint64_t &backing(uint32_t address) {
        return backing_[(address - base) / 8];
    }
    uint64_t &coherent(uint32_t address) {
        return coherent_[(address - base) / 8];
    }

    // Coherent bytes. Throws if they are not all in RAM.
    std::string_view read(uint64_t address, uint64_t count) const;

  private:
    struct Claim {
        std::string name;
        uint64_t begin, end;
    };

    uint64_t bytes_;
    uint64_t *backing_, *coherent_;
    std::vector<Claim> claims_;
};

#endif

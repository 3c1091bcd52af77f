#include "memory.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <stdexcept>
#include <system_error>

#include "text.h"

namespace {

// Pages cost nothing until they are touched.
uint64_t *map_zeros(uint64_t bytes, const std::string &path) {
    int file = -1;
    if (!path.empty()) {
        file = open(path.c_str(), O_RDWR | O_CREAT | O_TRUNC, 0666);
        if (file < 0 || ftruncate(file, static_cast<off_t>(bytes)) != 0)
            throw std::system_error(errno, std::generic_category(), "cannot write " + path);
    }
    void *start = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                       file < 0 ? MAP_PRIVATE | MAP_ANONYMOUS : MAP_SHARED, file, 0);
    if (start == MAP_FAILED)
        throw std::system_error(errno, std::generic_category(), "cannot map the SoC's RAM");
    if (file >= 0)
        close(file);
    return static_cast<uint64_t *>(start);
}

std::string range_text(uint64_t begin, uint64_t count) {
    return hex(begin) + " to " + hex(begin + count);
}

} // namespace

Memory::Memory(uint64_t bytes, const std::string &view_path)
    : bytes_(bytes), backing_(map_zeros(bytes, "")), coherent_(map_zeros(bytes, view_path)) {}

Memory::~Memory() {
    munmap(backing_, bytes_);
    munmap(coherent_, bytes_);
}

bool Memory::contains(uint64_t address, uint64_t count) const {
    return address - base <= bytes_ && count <= bytes_ - (address - base);
}

void Memory::load(const std::string &name, uint64_t address, uint64_t count,
                  std::string_view contents) {
    const std::string subject = name + " needs " + range_text(address, count);
    if (!contains(address, count))
        throw std::runtime_error(subject + ", but RAM is " + range_text(base, bytes_));
    for (const Claim &claim : claims_) {
        if (address < claim.end && claim.begin < address + count)
            throw std::runtime_error(subject + ", which overlaps " + claim.name + " at " +
                                     hex(claim.begin));
    }
    claims_.push_back({name, address, address + count});
    for (uint64_t *copy : {backing_, coherent_})
        contents.copy(reinterpret_cast<char *>(copy) + (address - base), count);
}

std::string_view Memory::read(uint64_t address, uint64_t count) const {
    if (!contains(address, count))
        throw std::runtime_error(range_text(address, count) + " is not in RAM");
    return {reinterpret_cast<const char *>(coherent_) + (address - base), count};
}

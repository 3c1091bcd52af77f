// Input: an ELF file, which is parsed and loaded as the SoC's simulator does it.
#include <cstdlib>
#include <stdexcept>

#include "sim/verilator/elf_file.h"
#include "sim/verilator/memory.h"

namespace {

void require(bool condition) {
    if (!condition)
        std::abort();
}

void load(std::string_view bytes) {
    const ElfFile file = parse_elf(bytes);
    require(!file.segments.empty() && file.entry % 2 == 0);
    for (const ElfSegment &segment : file.segments) {
        const std::string_view contents = segment.contents;
        require(segment.address + segment.memory_bytes > segment.address);
        require(contents.size() <= segment.memory_bytes);
        require(contents.empty() ||
                (contents.begin() >= bytes.begin() && contents.end() <= bytes.end()));
    }

    // The sanitizer cannot see past a mapping's end, so the bounds are checked here.
    Memory memory(1 << 16, "");
    for (const ElfSegment &segment : file.segments) {
        memory.load("a segment", segment.address, segment.memory_bytes, segment.contents);
        require(segment.address >= Memory::base &&
                segment.address + segment.memory_bytes <= Memory::base + memory.bytes());
    }
    for (const ElfSegment &segment : file.segments)
        require(memory.read(segment.address, segment.contents.size()) == segment.contents);
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const char *bytes, size_t size) {
    try {
        load({bytes, size});
    } catch (const std::runtime_error &refusal) {
        require(*refusal.what() != '\0');
    }
    return 0;
}

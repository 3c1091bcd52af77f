"""Prints the guest's error messages, with the source lines of the code addresses in them."""
import importlib.util
import re
import sys
from collections.abc import Iterator

from . import Failure
from .firmware import Firmware

ADDRESS = re.compile(r"\b(pc|called from) (0x[0-9a-f]+)")


def _source_lines(firmware: Firmware, message: str) -> Iterator[str]:
    from .sharing_program import Program  # slow to import, and few runs fail
    from .sharing_source import frames

    program = Program(firmware)
    for match in ADDRESS.finditer(message):
        # A return address may already belong to the line after the call.
        address = int(match[2], 16) - (match[1] != "pc")
        for depth, frame in enumerate(frames(program, address)):
            lead = "  inlined into" if depth else f"{match[0]}:"
            place = [frame.function, frame.file and f"{frame.file}:{frame.line}"]
            if any(place):
                yield f"  {lead} {' at '.join(filter(None, place))}"


def _has_debugging_information(firmware: Firmware) -> bool:
    """The SoC also runs programs that were built elsewhere."""
    try:
        firmware.symbol("__runtime_text_end")
    except Failure:
        return False
    return b".debug_info" in firmware.file.read()


def print_error(firmware: Firmware, message: str) -> None:
    print(message, file=sys.stderr, flush=True)
    if (ADDRESS.search(message) and importlib.util.find_spec("elftools")
            and _has_debugging_information(firmware)):
        for line in _source_lines(firmware, message):
            print(line, file=sys.stderr, flush=True)

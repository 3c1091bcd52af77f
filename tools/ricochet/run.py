"""`ricochet run`: one boot of the firmware, with its table shown and its records saved."""
import argparse
import sys

from . import Failure
from .backend import Launch, backend_for
from .console import ERROR, EXIT, Console
from .files import LazyFile, check_outputs
from .options import OPTIONS, Settings, add_options, given_options, parse_settings

RECORD = '{"schema":'


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_options(parser)
    parser.add_argument("--list-variables", action="store_true", help=argparse.SUPPRESS)


def main(arguments: argparse.Namespace) -> int:
    if arguments.list_variables:  # for `make help`
        for name, option in OPTIONS.items():
            if name != "target":
                print(f"  {name.upper():11} {option.metadata['purpose']}")
        return 0
    return run(parse_settings(given_options(arguments)))


def run(settings: Settings) -> int:
    backend = backend_for(settings)
    settings = backend.complete(settings)
    check_outputs({"JSON": settings.json, "OUTPUT": settings.output, "LOG": settings.log,
                   "TIMELINE": settings.timeline}, {"APP": settings.app, "INPUT": settings.input})
    if settings.input or settings.output or settings.sharing:
        raise Failure("INPUT, OUTPUT and SHARING are not available yet")
    return follow(backend.launch(settings, None), settings)


def follow(launch: Launch, settings: Settings) -> int:
    """Runs the simulator, and sends each line of its console where it belongs."""
    table = sys.stderr if "-" in (settings.json, settings.output, settings.log) else sys.stdout
    with LazyFile(settings.json) as records, LazyFile(settings.log) as log:
        def on_line(line: str) -> None:
            log.write(line + "\n")
            if line.startswith(RECORD):
                records.write(line + "\n")
            elif ERROR in line:
                print(launch.firmware.annotate(line), file=sys.stderr, flush=True)
            elif not EXIT.match(line):
                print(line, file=table, flush=True)

        return Console(launch, on_line).run()

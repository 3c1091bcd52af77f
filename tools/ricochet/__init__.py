"""The host side of Ricochet: builds and runs the firmware, and works with its records."""
from pathlib import Path

VERSION = "0.1.0"
ROOT = Path(__file__).resolve().parents[2]


class Failure(Exception):
    """Something the user can act on. The command prints it, without a traceback, and fails."""

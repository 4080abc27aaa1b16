"""The `lexhead` command."""

import signal
import sys

from ._native import run_command


def main() -> int:
    # Python's handler only sets a flag, which the command would never look at. SIGPIPE needs no
    # change: Python ignores it, as Rust does, and the command ends quietly on a closed pipe.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_command(["lexhead", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())

"""The `rarefy` command."""

import signal
import sys

from . import _native


def main() -> None:
    # The command catches the signal itself, and Python's handler would add a traceback.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(["rarefy", *sys.argv[1:]]))


if __name__ == "__main__":
    main()

"""The `rhomon` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command line, and gives its exit status."""
    # The command ends its tools on Ctrl-C, and then dies of the signal as any program does.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["rhomon", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())

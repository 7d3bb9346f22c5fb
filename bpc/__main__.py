"""Run the command line as `python -m bpc`."""

import sys

from bpc.cli import main

if __name__ == "__main__":
    sys.exit(main())

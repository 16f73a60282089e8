"""`python -m vigilance` is the `vigilance` command."""

import sys

from vigilance.cli.main import main

if __name__ == "__main__":
    sys.exit(main())

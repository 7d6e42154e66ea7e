"""The `cotrace` command. Each subcommand imports what it needs when it runs, so that `run` starts fast."""

import sys

from cotrace.collisions import require_none

try:
    require_none()
except ImportError as collision:
    print(collision, file=sys.stderr)
    sys.exit(2)

import sys

from cotrace.cli.main import main

sys.exit(main())

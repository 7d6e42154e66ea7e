import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
COTRACE = [sys.executable, "-m", "cotrace"]
BUGGY, FIXED = (f"{ROOT / 'examples' / 'fold.py'}:{name}" for name in ("buggy", "fixed"))
PASSES = Path(__file__).with_name("passes.py")

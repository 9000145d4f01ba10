import sys
from pathlib import Path

from mofalr.cli import main

# `python -m` puts the current folder first on the path, and workers would inherit that.
if sys.path[:1] == [str(Path.cwd())] and not Path(__file__).is_relative_to(Path.cwd() / "mofalr"):
    del sys.path[0]
sys.exit(main())

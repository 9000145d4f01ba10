"""The code that runs in the browser: plain JavaScript modules, with no build step. `mount.js` is the way in."""

import hashlib
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

FOLDER = Path(__file__).parent
MODULES = sorted(path.name for path in FOLDER.glob("*.js") if path.name not in ("types.js", "early.js"))
ASSETS = {name: FOLDER / name for name in MODULES}
ASSETS["plotly.min.js"] = Path(str(files("plotly") / "package_data" / "plotly.min.js"))


@cache
def assets_url() -> str:
    content = b"".join(ASSETS[name].read_bytes() for name in MODULES) + version("plotly").encode()
    return f"./player/assets/{hashlib.sha256(content).hexdigest()[:12]}/"

"""What a notebook runs in: the environment variables, and the versions of the libraries."""

import os
import platform
from importlib import metadata
from pathlib import Path

from swablab._notebooks import catalogue

# The notebooks run side by side, so threads inside each would only compete.
ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)
_LIBRARIES = ("swabkit", "numpy", "scipy", "pandas", "matplotlib", "papermill", "ipykernel")


def kernel_environment(path: Path, scratch: Path) -> dict[str, str]:
    environment = os.environ | ONE_THREAD
    # Any other backend would silently drop the figures from the notebook.
    environment.pop("MPLBACKEND", None)
    if path in catalogue.shipped().values():  # whose results no setting of the user's may change
        environment["IPYTHONDIR"] = str(scratch / ".ipython" / path.stem)
        for name in "PYTHONOPTIMIZE", "PYTHONSTARTUP", "PYTHONWARNINGS":
            environment.pop(name, None)
    return environment


def versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in _LIBRARIES}
    return {"python": platform.python_version(), **libraries}

"""What a notebook runs in: the environment variables, the libraries and their versions."""

import os
import platform
from importlib import metadata
from pathlib import Path

from swabkit.support import __version__
from swablab._notebooks import catalogue

# The notebooks run side by side, so threads inside each would only compete. With one thread in
# each library, it is also safe to fork.
_ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)
# A kernel chooses this backend by itself, and a worker has to be told.
WORKER_VARIABLES = _ONE_THREAD | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}

# What the notebooks import. A worker has these loaded before its first cell.
PRELOADED_MODULES = (
    "IPython.core.completerlib",
    "IPython.core.pylabtools",
    "ipywidgets",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_pdf",
    "matplotlib.pyplot",
    "pandas",
    "scipy.integrate",
    "scipy.optimize",
    "scipy.stats",
    "swabkit.horizon",
    "swabkit.periodic",
    "swabkit.simulation",
    "swabkit.solvers",
    "swablab._execution.shell",
    "swablab.exercises",
    "swablab.notebook",
    "swablab.paper",
    "swablab.paper.drawing",
    "swablab.paper.examples",
)
_REPORTED_LIBRARIES = (
    "numpy",
    "scipy",
    "pandas",
    "matplotlib",
    "papermill",
    "ipykernel",
)


def kernel_environment(path: Path, scratch: Path) -> dict[str, str]:
    """The environment variables for the notebook at this path."""
    environment = os.environ | _ONE_THREAD
    # Any other backend would silently drop the figures from the notebook.
    environment.pop("MPLBACKEND", None)
    if path in catalogue.shipped().values():  # whose results no setting of the user's may change
        environment["IPYTHONDIR"] = str(scratch / ".ipython" / path.stem)
        for name in "PYTHONOPTIMIZE", "PYTHONSTARTUP", "PYTHONWARNINGS":
            environment.pop(name, None)
    return environment


def versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in _REPORTED_LIBRARIES}
    return {"python": platform.python_version(), "swabkit": __version__, **libraries}

"""Stay within the number of files that a process may have open. On macOS, that is only 256."""

import sys
from contextlib import suppress

# A kernel's sockets take about 29, and a worker's pipes 2. The rest is for their own files.
FILES_FOR_A_KERNEL = 40
FILES_FOR_A_WORKER = 6
_FILES_FOR_THE_COMMAND = 50


def jobs_within_file_limit(jobs: int, files_for_each: int) -> int:
    """How many of these jobs can run at once, after raising the limit as far as they need."""
    if sys.platform == "win32":  # whose limit does not count sockets
        return jobs
    import resource

    needed = _FILES_FOR_THE_COMMAND + jobs * files_for_each
    limit, highest_allowed = resource.getrlimit(resource.RLIMIT_NOFILE)
    if limit == resource.RLIM_INFINITY or limit >= needed:
        return jobs
    wanted = needed if highest_allowed == resource.RLIM_INFINITY else min(needed, highest_allowed)
    with suppress(OSError, ValueError):  # macOS has a further limit, which it does not report
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, highest_allowed))
        limit = wanted
    return max(1, (limit - _FILES_FOR_THE_COMMAND) // files_for_each)

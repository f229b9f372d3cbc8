"""Run a command, then print its peak memory in gigabytes on standard error.

A child's peak starts from its parent's, so the parent must be as small as this.
"""

import resource
import subprocess
import sys

if __name__ == "__main__":
    status = subprocess.call(sys.argv[1:])
    unit = 1 if sys.platform == "darwin" else 1024
    print(
        "peak", resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * unit / 1e9, file=sys.stderr
    )
    sys.exit(status)

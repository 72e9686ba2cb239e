"""`python -m sveir` is the tool itself."""

import os
import subprocess
import sys

from ._process import tool

if __name__ == "__main__":
    command = [str(tool()), *sys.argv[1:]]
    # Windows cannot replace a process: its exec would return to the prompt while the tool still ran.
    if os.name == "posix":
        os.execv(command[0], command)
    sys.exit(subprocess.call(command))

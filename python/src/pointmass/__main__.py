"""`python -m pointmass` is the command. A script called pointmass would hide an engine that is on the PATH."""

import os
import subprocess
import sys

from ._errors import EngineError
from ._locate import find_engine

if __name__ == "__main__":
    try:
        command = [find_engine(), *sys.argv[1:]]
    except EngineError as error:
        sys.exit(f"Error: {error}")
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)

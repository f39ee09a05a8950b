"""The mdfmst command, with this environment's HiGHS."""

import os
import signal
import subprocess
import sys

from mdfmst._process import environment, program


def main() -> None:
    command = [program(), *sys.argv[1:]]
    if sys.platform == "win32":
        # Windows cannot replace a process. The child gets Ctrl-C too, and decides what to do.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command, env=environment()))
    # Python ignores this signal, and the command would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execve(command[0], command, environment())


if __name__ == "__main__":
    main()

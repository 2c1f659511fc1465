"""Runs LocalStack until standard input closes, so that it ends with its launcher even if that is killed."""

import os
import shutil
import signal
import sys
import threading

from handover import stop_old_pollers_first
from localstack.runtime.main import main


def end_with_launcher() -> None:
    os.read(sys.stdin.fileno(), 1)
    shutil.rmtree(os.environ["GISTAR_SCRATCH"], ignore_errors=True)
    # The launcher made this process the leader of a group, which holds the functions' processes too.
    os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    threading.Thread(target=end_with_launcher, daemon=True).start()
    stop_old_pollers_first()
    main()

"""Runs a command and writes what it used as JSON to descriptor 3. Node cannot ask that of a child."""

import json
import os
import sys
import time

REPORT = 3


def measure(command: list[str]) -> dict[str, float]:
    os.set_inheritable(REPORT, False)
    started = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ), 0)
    return {
        "wall": time.perf_counter() - started,
        "cpu": usage.ru_utime + usage.ru_stime,
        "peak": usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024),
        "exit": os.waitstatus_to_exitcode(status),
    }


if __name__ == "__main__":
    os.write(REPORT, json.dumps(measure(sys.argv[1:])).encode())

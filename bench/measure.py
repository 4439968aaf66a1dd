"""Runs a shell command, and takes its time and peak memory."""

import os
import re
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Measure:
    seconds: float
    megabytes: float
    output: str


def server() -> Path | None:
    """The /proc directory of mlx's resident JVM, if one is running."""
    status = subprocess.run(["mlx", "server", "status"], capture_output=True, text=True)
    pid = re.search(r"pid\D+(\d+)", status.stdout)
    return Path("/proc", pid.group(1)) if pid else None


def stop_server() -> None:
    subprocess.run(["mlx", "server", "stop"], capture_output=True, check=True)


def measure(command: str, directory: Path, with_server: bool) -> Measure:
    """The memory is that of the largest process, plus the server's peak meanwhile."""
    if with_server and (process := server()):
        (process / "clear_refs").write_text("5")
    start = time.perf_counter()
    shell = subprocess.Popen(
        ["bash", "-eo", "pipefail", "-c", command],
        cwd=directory,
        stdout=subprocess.PIPE,
        text=True,
    )
    assert shell.stdout
    output = shell.stdout.read()
    _, status, usage = os.wait4(shell.pid, 0)
    seconds = time.perf_counter() - start
    if status != 0:
        raise SystemExit(f"failed: {command}")
    kilobytes = usage.ru_maxrss
    if with_server and (process := server()):
        kilobytes += int(re.findall(r"VmHWM:\s+(\d+)", (process / "status").read_text())[0])
    return Measure(seconds, kilobytes / 1024, output)

"""The processor's name, how many of its cores this process may use, and how much it has."""

import math
import os
import platform
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path


@cache
def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):  # which respects a batch system's allocation
        cores = len(os.sched_getaffinity(0))
    else:
        cores = os.cpu_count() or 1
    return min([cores, *map(math.ceil, cpu_quotas(Path("/")))])


def cpu_quotas(root: Path) -> Iterator[float]:
    """Yield the cores' worth of time that each Linux control group above this process allows."""
    groups = {Path()}  # a container sees its own group as the top
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                own = Path(name.lstrip("/"))
                groups |= {own, *own.parents}
    top = root / "sys/fs/cgroup"
    for group in groups:
        version_1 = [top / "cpu" / group / f"cpu.cfs_{part}_us" for part in ("quota", "period")]
        for files in ([top / group / "cpu.max"], version_1):
            with suppress(OSError, ValueError):  # no such file, or the quota is "max"
                quota, period = map(int, " ".join(file.read_text() for file in files).split())
                if quota > 0:
                    yield quota / period


@cache
def processor() -> str:
    info = Path("/proc/cpuinfo")
    for line in info.read_text().splitlines() if info.exists() else ():
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def cpu_seconds_of_children() -> float:
    """Return the CPU time so far of all that this process has started, ended or not."""
    import psutil

    own = os.times()
    seconds = own.children_user + own.children_system
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            seconds += sum(child.cpu_times()[:4])
    return seconds

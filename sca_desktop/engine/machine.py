"""What this computer offers the kernel: cores and cache."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

TYPICAL_CACHE_BYTES = 1 << 20


def usable_cores() -> int:
    """The cores that this process may run on, less what a container's quota withholds."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([cores, *cgroup_quotas(Path("/"))])


def cgroup_quotas(root: Path) -> Iterator[int]:
    """The CPU quota, in whole cores, of each Linux control group that this process is in."""
    groups = {Path()}
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text("utf-8").splitlines():
            group = Path(line.split(":", 2)[-1].lstrip("/"))
            groups |= {group, *group.parents}
    top = root / "sys/fs/cgroup"
    for group in groups:
        version_2 = [top / group / "cpu.max"]
        version_1 = [top / "cpu" / group / f"cpu.cfs_{name}_us" for name in ("quota", "period")]
        for files in (version_2, version_1):
            with suppress(OSError, ValueError):  # No such controller, or a quota of "max".
                quota, period = (int(word) for file in files for word in file.read_text("utf-8").split())
                if quota > 0 and period > 0:
                    yield math.ceil(quota / period)


@cache
def core_cache_bytes() -> int:
    """The size of a core's second-level cache, or a typical size where the system does not say."""
    for folder in Path("/sys/devices/system/cpu/cpu0/cache").glob("index*"):
        with suppress(OSError, ValueError):
            if int((folder / "level").read_text("utf-8")) == 2:
                return 1024 * int((folder / "size").read_text("utf-8").strip().removesuffix("K"))
    return TYPICAL_CACHE_BYTES

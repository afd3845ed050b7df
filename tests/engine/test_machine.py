"""The count of cores heeds a container's quota."""

import pytest

from sca_desktop.engine import machine


@pytest.mark.parametrize(
    ("files", "quotas"),
    [
        ({}, []),
        ({"sys/fs/cgroup/cpu.max": "max 100000\n"}, []),
        ({"sys/fs/cgroup/cpu.max": "150000 100000\n"}, [2]),
        ({"proc/self/cgroup": "0::/lab/job\n", "sys/fs/cgroup/lab/cpu.max": "50000 100000\n"}, [1]),
        (
            {"sys/fs/cgroup/cpu/cpu.cfs_quota_us": "400\n", "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100\n"},
            [4],
        ),
        ({"sys/fs/cgroup/cpu/cpu.cfs_quota_us": "-1\n", "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100\n"}, []),
    ],
)
def test_quotas_are_read_from_both_versions_of_control_groups(tmp_path, files, quotas):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert list(machine.cgroup_quotas(tmp_path)) == quotas


def test_a_quota_limits_the_cores(monkeypatch):
    monkeypatch.setattr(machine, "cgroup_quotas", lambda root: iter([1]))
    assert machine.usable_cores() == 1

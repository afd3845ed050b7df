"""The kernel cache saves compiling, and never stands in its way."""

import threading

import numba
import pytest

from sca_desktop.engine.kernel import compiler


def triple(number):
    return 3 * number


def run_afresh():
    """Call a kernel as a new process would, and say whether it came from the cache."""
    compiled = compiler.kernel(triple)
    assert compiled(14) == 42
    return bool(compiled.stats.cache_hits)


@pytest.fixture
def root(tmp_path, monkeypatch):
    monkeypatch.setattr(compiler, "cache_folder", lambda: tmp_path / "cache" / "kernels")
    return tmp_path / "cache"


@pytest.mark.usefixtures("root")
def test_a_kernel_is_compiled_once():
    assert [run_afresh(), run_afresh()] == [False, True]


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[:-100],
        lambda data: data[:900] + bytes([data[900] ^ 1]) + data[901:],
    ],
    ids=["emptied", "cut short", "one bit flipped"],
)
def test_a_damaged_file_is_replaced(root, damage):
    run_afresh()
    (file,) = (root / "kernels").iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [run_afresh(), run_afresh()] == [False, True]


def test_a_folder_that_cannot_be_written_is_done_without(root):
    root.write_text("A file is in the folder's way.")
    assert [run_afresh(), run_afresh()] == [False, False]


@pytest.mark.usefixtures("root")
def test_compiling_does_not_use_the_stack_of_the_thread_that_asks(monkeypatch):
    sizes, threads, set_size = [], [], threading.stack_size
    monkeypatch.setattr(threading, "stack_size", lambda size: sizes.append(size) or set_size(size))
    monkeypatch.setattr(
        compiler._DiskCache, "save_overload", lambda *_: threads.append(threading.get_ident())
    )
    run_afresh()
    assert len(threads) == 1 and threads != [threading.get_ident()]
    assert sizes == [16 << 20, 0]


@pytest.mark.usefixtures("root")
def test_what_cannot_be_compiled_raises_in_the_thread_that_asked():
    with pytest.raises(numba.TypingError):
        compiler.kernel(triple)(None)


@pytest.mark.parametrize(("name", "is_loaded"), [("kernels", True), ("of another processor", False)])
def test_a_shipped_kernel_is_loaded_only_if_it_fits(root, tmp_path, monkeypatch, name, is_loaded):
    run_afresh()
    monkeypatch.setattr(compiler, "_SHIPPED", root.rename(tmp_path / "shipped"))
    (tmp_path / "shipped" / "kernels").rename(tmp_path / "shipped" / name)
    assert run_afresh() == is_loaded
    assert root.exists() != is_loaded


def test_without_its_sources_the_cache_warns_and_trusts_nothing(tmp_path, monkeypatch, caplog):
    fingerprint = compiler._fingerprint.__wrapped__
    assert fingerprint() == fingerprint()
    monkeypatch.setattr(compiler, "_SOURCES", tmp_path)
    assert fingerprint() != fingerprint()
    assert "compiled at every start" in caplog.text


def test_asking_whether_a_kernel_is_compiled_compiles_nothing(root):
    assert not compiler.runs_without_compiling(run_afresh) and not root.exists()
    assert not run_afresh() and compiler.runs_without_compiling(run_afresh)


def test_a_folder_that_cannot_be_written_is_known_beforehand(root):
    root.write_text("A file is in the folder's way.")
    assert not compiler.can_keep_kernels()
    root.unlink()
    assert compiler.can_keep_kernels()

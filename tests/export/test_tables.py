import csv

import numpy as np
import pytest

from sca_desktop.export.tables import safe_text, table


def read(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_names_and_numbers_come_back_unchanged(tmp_path):
    names = ["cycle", 'exit "A", left', "ψ²", "a-b"]
    with table(tmp_path / "t.csv", names) as write:
        write([np.int64(3), np.float64(0.1) + 0.2, -1e-300, None])
    assert read(tmp_path / "t.csv") == [names, ["3", "0.30000000000000004", "-1e-300", ""]]


def test_only_a_table_beyond_ascii_has_the_mark_that_excel_needs(tmp_path):
    for name, start in (("flux", b"flux"), ("ψ", b"\xef\xbb\xbf")):
        with table(tmp_path / "t.csv", [name]):
            pass
        assert (tmp_path / "t.csv").read_bytes().startswith(start)


@pytest.mark.parametrize("name", ["=1+1", "+A1", "-A1", "@SUM(A1)", "  =1", "\t1"])
def test_a_name_that_a_spreadsheet_would_run_stays_text(name):
    assert safe_text(name) == "'" + name


def test_a_failed_table_keeps_the_older_one(tmp_path):
    (tmp_path / "t.csv").write_text("old")
    with pytest.raises(RuntimeError), table(tmp_path / "t.csv", ["a"]):
        raise RuntimeError
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]

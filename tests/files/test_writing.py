import io
import json
import os
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from shipsim.core.description import Number, Row
from shipsim.errors import InputError
from shipsim.files import locking
from shipsim.files.manifest import MANIFEST
from shipsim.files.tables import read_rows
from shipsim.files.writing import csv_text, replace_results, write_results, xlsx_bytes

NAMES = ["=1+1", "-5 m", "@home", "'+x", "#2", 'a, "b"\nc', "Åland; north"]


class Result(Row):
    name: str
    power_kw: Number | None = None
    time: datetime
    online: bool


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name[0] != ".")
    return {path.relative_to(folder).as_posix(): path.read_text("utf-8") for path in files}


def test_results_replace_their_own_files_and_leave_others(tmp_path):
    write_results(tmp_path / "out", {"a.csv": "old", "mine.txt": "mine"}, inputs=[])
    write_results(tmp_path / "out", {"a.csv": "né", "plots/b.svg": b"b"}, inputs=[])
    assert contents(tmp_path / "out") == {"a.csv": "né", "mine.txt": "mine", "plots/b.svg": "b"}


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (PermissionError(13, "Denied"), InputError)],
)
def test_a_failure_half_way_keeps_the_previous_results(tmp_path, monkeypatch, failure, raised):
    write_results(tmp_path, {"a": "old a", "c": "old c"}, inputs=[])
    replace = Path.replace

    def fail_at_c(source, target):
        if target.name == "c":
            raise failure
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", fail_at_c)
    with pytest.raises(raised):
        write_results(tmp_path, {"a": "new", "sub/b": "new", "c": "new"}, inputs=[])
    assert contents(tmp_path) == {"a": "old a", "c": "old c"}
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "c"]


@pytest.mark.parametrize("link", [None, Path.symlink_to, Path.hardlink_to])
def test_an_input_is_never_overwritten(tmp_path, link):
    target = given = tmp_path / "legs.csv"
    given.write_text("mine")
    if link:
        link(target := tmp_path / "other.csv", given)
    with pytest.raises(InputError, match="is an input"):
        write_results(tmp_path, {target.name: "results"}, inputs=[given])
    assert given.read_text() == "mine"


@pytest.mark.parametrize(
    ("folder", "name", "expected"),
    [("file/out", "a", "is a file"), (".", "sub", "is a folder"), ("sub", "../a", "not a name")],
)
def test_a_place_that_cannot_hold_results_is_refused(tmp_path, folder, name, expected):
    (tmp_path / "file").write_text("mine")
    (tmp_path / "sub").mkdir()
    with pytest.raises(InputError, match=expected):
        write_results(tmp_path / folder, {name: "results"}, inputs=[])
    assert contents(tmp_path) == {"file": "mine"}


def test_a_run_removes_what_the_last_one_wrote_but_nothing_of_the_users(tmp_path):
    names = ["a.csv", "stale.csv", "ships/stale.toml", "edited.csv", "input.toml", "gone.csv"]
    replace_results(tmp_path, dict.fromkeys(names, "old"), inputs=[])
    (tmp_path / "edited.csv").write_text("mine")
    (tmp_path / "mine.csv").write_text("old")
    (tmp_path / "gone.csv").unlink()
    kept = {"a.csv": "new", "edited.csv": "mine", "mine.csv": "old", "input.toml": "old"}
    for inputs in ([tmp_path / "input.toml"], []):
        replace_results(tmp_path, {"a.csv": "new"}, inputs=inputs)
        assert contents(tmp_path) == kept
    assert not (tmp_path / "ships").exists()


def test_stale_files_come_back_if_the_new_ones_cannot_be_written(tmp_path):
    replace_results(tmp_path, {"stale.csv": "old"}, inputs=[])
    (tmp_path / "ships").write_text("mine")
    with pytest.raises(InputError, match="is a file"):
        replace_results(tmp_path, {"a.csv": "new", "ships/a.toml": "new"}, inputs=[])
    assert contents(tmp_path) == {"stale.csv": "old", "ships": "mine"}


def test_a_damaged_list_of_files_removes_nothing(tmp_path):
    replace_results(tmp_path, {"mine.csv": "mine"}, inputs=[])
    (digest,) = json.loads((tmp_path / MANIFEST).read_text())["sha256"].values()
    (out := tmp_path / "out").mkdir()
    outside = dict.fromkeys(["../mine.csv", str(tmp_path / "mine.csv")], digest)
    for text in ("", "[1]", '{"sha256": 1}', json.dumps({"sha256": outside})):
        (out / MANIFEST).write_text(text)
        replace_results(out, {"a.csv": "new"}, inputs=[])
        assert contents(tmp_path) == {"mine.csv": "mine", "out/a.csv": "new"}


@pytest.mark.skipif(os.name == "nt", reason="Windows has no modes")
def test_results_are_made_with_the_folders_ordinary_permissions(tmp_path, monkeypatch):
    made_in, replace = set(), Path.replace

    def watched(source, target):
        made_in.add(stat.S_IMODE(source.parent.stat().st_mode))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", watched)
    usual = os.umask(0o002)
    try:
        replace_results(tmp_path, {"a.csv": "new"}, inputs=[])
    finally:
        os.umask(usual)
    assert made_in == {0o775}  # on Windows, a file keeps the access of the folder it was made in
    assert {stat.S_IMODE(path.stat().st_mode) for path in tmp_path.iterdir()} == {0o664}


def test_runs_that_save_at_once_leave_the_files_of_one(tmp_path):
    def save(run):
        names = [f"{run}.csv", *"abcdef"]
        replace_results(tmp_path, dict.fromkeys(names, run), inputs=[])

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(save, "12345678"))
    assert len(contents(tmp_path)) == 7 and len(set(contents(tmp_path).values())) == 1


def test_a_folder_in_use_is_refused_until_its_user_ends_or_is_killed(tmp_path, monkeypatch):
    monkeypatch.setattr(locking, "PATIENCE_S", 0.05)
    hold = (
        "import pathlib, sys; from shipsim.files.locking import locked\n"
        "with locked(pathlib.Path(sys.argv[1])): print(flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", hold, tmp_path], **pipes) as other:
        assert other.stdout.readline()
        with pytest.raises(InputError, match="in use by another run or study"):
            replace_results(tmp_path, {"a.csv": "new"}, inputs=[])
        assert contents(tmp_path) == {}
        other.kill()
    replace_results(tmp_path, {"a.csv": "new"}, inputs=[])
    assert contents(tmp_path) == {"a.csv": "new"}


def test_csv_guards_text_and_leaves_numbers():
    frame = pd.DataFrame({"name": ["=A1", None], "power_kw": [-(0.1 + 0.2), float("nan")]})
    assert csv_text(frame) == "name,power_kw\n'=A1,-0.3\n,\n"


def test_a_workbook_holds_text_as_text_under_a_frozen_header():
    frame = pd.DataFrame({"name": ["=A1", "#N/A"], "a_long_header_kw": [-2.5, None]})
    book = openpyxl.load_workbook(io.BytesIO(xlsx_bytes({"a/b": frame, "A:B": frame})))
    sheet = book["a_b"]
    assert book.sheetnames == ["a_b", "A_B (2)"]
    assert [(cell.value, cell.data_type) for row in sheet["A2:B3"] for cell in row] == [
        ("=A1", "s"),
        (-2.5, "n"),
        ("#N/A", "s"),
        (None, "n"),
    ]
    assert sheet.freeze_panes == "A2"
    assert sheet.column_dimensions["B"].width > len("a_long_header_kw")


@pytest.mark.parametrize("write", [csv_text, lambda frame: xlsx_bytes({"legs": frame})])
def test_what_is_written_reads_back(tmp_path, write):
    rows = [
        Result(name=name, power_kw=power, time=datetime(2026, 3, 14, 15, 30), online=not power)
        for name, power in zip(NAMES, [-1.234, None, 1.125] * 3, strict=False)
    ]
    write_results(tmp_path, {"t": write(pd.DataFrame([r.model_dump() for r in rows]))}, inputs=[])
    assert [r.model_dump() for r in read_rows(tmp_path / "t", Result)] == [
        r.model_dump() for r in rows
    ]

"""The cache is a convenience: no state of it may stop a run."""

import os
import tempfile

import numba
import pytest

from shipsim.cache import cache_folder
from shipsim.simulation.kernel import compiled


def doubled(x):
    return 2 * x


def kept_and_run(folder):
    whole = compiled._keep_if_whole(folder)
    assert compiled._compile(doubled, (numba.float64,), folder)(4.0) == 8.0
    compiled._seal(folder)
    return whole


def test_a_cache_folder_that_cannot_be_made_gives_way_to_a_temporary_one(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("SHIPSIM_CACHE_DIR", str(tmp_path / "file" / "cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert cache_folder("studies").parent.parent == tmp_path
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "file"))
    assert cache_folder("studies") is None


@pytest.mark.skipif(os.name == "nt", reason="Windows has no modes")
@pytest.mark.parametrize(
    ("modes", "trusted"),
    [
        ({}, True),
        ({"above": 0o1777}, True),  # as /tmp is: others may add to it, but not move what is ours
        ({"above/cache": 0o700, "above/cache/kernel": 0o775}, True),
        ({"above": 0o777}, False),
        ({"above/cache": 0o777}, False),
        ({"above/cache": 0o1777}, False),
        ({"above/cache": 0o770}, False),
        ({"above/cache/kernel": 0o757}, False),
        ({"above/cache/kernel/code": 0o666}, False),
    ],
)
def test_only_a_cache_that_others_cannot_write_is_used(
    tmp_path, monkeypatch, caplog, modes, trusted
):
    (kernel := tmp_path / "above/cache/kernel").mkdir(parents=True)
    (kernel / "code").touch()
    for path in tmp_path.rglob("*"):
        path.chmod(modes.get(path.relative_to(tmp_path).as_posix(), 0o755))
    monkeypatch.setenv("SHIPSIM_CACHE_DIR", str(kernel.parent))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    folder = cache_folder("kernel")
    assert (folder == kernel) == trusted == ("others can write" not in caplog.text)
    assert not folder.stat().st_mode & 0o077


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_damaged_kernel_is_compiled_again(tmp_path, ending):
    assert [kept_and_run(tmp_path), kept_and_run(tmp_path)] == [False, True]
    (file,) = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(file.read_bytes()[:100])
    assert [kept_and_run(tmp_path), kept_and_run(tmp_path)] == [False, True]

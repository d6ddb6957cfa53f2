"""A plot is the same whatever else uses Matplotlib, and leaves that alone."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import matplotlib as mpl
import pytest

from shipsim.report import plots

SETTINGS = {
    "text.usetex": True,
    "figure.facecolor": "black",
    "font.family": "serif",
    "savefig.bbox": "tight",
    "lines.marker": "x",
}


def draw(pause_s=0.0):
    time.sleep(pause_s)
    figure, (axes,) = plots.figure(height_in=1.5)
    axes.plot([0, 1], [1, 3])
    return figure


def settings_now():
    return {key: mpl.rcParams[key] for key in mpl.rcParams if key != "backend"}


def test_the_users_settings_are_neither_used_nor_changed_even_by_two_threads():
    plain = plots.svg(draw)
    with mpl.rc_context(SETTINGS), ThreadPoolExecutor(2) as pool:
        before = settings_now()
        drawn = pool.map(plots.svg, [lambda: draw(0.05), lambda: draw(0.4)])
        assert list(drawn) == [plain, plain]
        assert settings_now() == before


@pytest.mark.parametrize("backend", ["not_installed", "module://not_installed.inline", "pdf"])
def test_a_matplotlibrc_and_any_backend_are_left_for_the_users_own_plots(tmp_path, backend):
    (tmp_path / "matplotlibrc").write_text("".join(f"{k}: {v}\n" for k, v in SETTINGS.items()))
    program = (
        "import os, sys; from shipsim.report import plots\n"
        "sys.stdout.buffer.write(plots.svg(lambda: plots.figure()[0]))\n"
        "import matplotlib as mpl\n"
        f"assert os.environ['MPLBACKEND'] == {backend!r} and mpl.rcParams['text.usetex']\n"
        f"assert {backend!r} != 'pdf' or mpl.get_backend() == 'pdf'"
    )
    settings = os.environ | {"MPLBACKEND": backend, "MATPLOTLIBRC": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", program], env=settings, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout == plots.svg(lambda: plots.figure()[0])

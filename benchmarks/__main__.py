"""Runs the benchmarks that are named, or all, each in a process of its own."""

import subprocess
import sys

ALL = (
    "simulator",
    "stepping",
    "startup",
    "voyages",
    "waves",
    "routes",
    "dispatch",
    "combinator",
    "selection",
    "study",
)

for name in sys.argv[1:] or ALL:
    print(f"\n== {name}", flush=True)
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)

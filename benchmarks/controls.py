"""Counts what the default controls do wrong on generated ships. Takes a count and a first seed."""

import random
import sys
from collections import defaultdict

import shipsim
from shipsim.files.documents import describe
from tests.support import designed


def main(count=2000, first=0):
    seeds = defaultdict(list)
    for seed in range(first, first + count):
        try:
            scenario = describe(designed.scenario(random.Random(seed)), shipsim.Scenario)
            result = shipsim.run(scenario)
            found = designed.faults(result) | (
                {"balance"} if result.energy_balance_error > 1e-3 else set()
            )
        except shipsim.InputError:
            found = {"refused"}
        except shipsim.ShipsimError:
            found = {"failed"}
        for kind in found or {"sound"}:
            seeds[kind].append(seed)
    for kind, own in seeds.items():
        print(f"{kind}: {len(own)}", "" if kind == "sound" else own[:20])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

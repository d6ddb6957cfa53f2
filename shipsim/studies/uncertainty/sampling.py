"""The cases of a study: its grid, crossed with randomised quasi-random samples."""

import math
from itertools import product
from typing import Any

import numpy as np
from scipy import stats
from scipy.stats import qmc

from shipsim.documents.study import Input, Study
from shipsim.errors import refuse
from shipsim.limits import MAX_CASES
from shipsim.physics.law import Array
from shipsim.studies.uncertainty.cases import Case

REPLICATES = 8
"""Independently scrambled sequences. Their disagreement measures the sampling error."""
_BITS = 30
_LEAST_KEPT = 1e-6  # of a distribution, by its truncation


def cases_of(study: Study) -> list[Case]:
    """Sample by sample, so that the designs advance together and more samples only add cases."""
    samples = study.samples if study.uncertain else 1
    designs = [design.name for design in study.alternatives]
    count = samples * len(designs) * math.prod(len(each.levels) for each in study.grid)
    if count > MAX_CASES:
        cause = f"make {count:,} cases, and the limit is {MAX_CASES:,}"
        raise refuse("inputs", cause, "Take fewer samples or grid values.")
    unit = unit_samples(samples, len(study.uncertain), study.seed)
    drawn = {each.label: quantiles(each, unit[:, k]) for k, each in enumerate(study.uncertain)}
    labels = [each.label for each in study.grid]
    points = [dict(zip(labels, p, strict=True)) for p in product(*(e.levels for e in study.grid))]
    return [
        Case(number, design, sample, point | {label: drawn[label][sample] for label in drawn})
        for number, (sample, point, design) in enumerate(product(range(samples), points, designs))
    ]


def unit_samples(count: int, dimensions: int, seed: int) -> Array:
    """Points in the open unit cube. Row i is from scrambled Sobol' sequence i mod `REPLICATES`."""
    power = (math.ceil(count / REPLICATES) - 1).bit_length()
    sequences = [
        qmc.Sobol(dimensions, bits=_BITS, rng=rng).random_base2(power)
        for rng in np.random.default_rng(seed).spawn(REPLICATES)
    ]
    dealt = np.stack(sequences, axis=1).reshape(REPLICATES << power, dimensions)
    return np.asarray(dealt[:count] + 0.5 ** (_BITS + 1))  # a point at 0 would be infinitely far


def samples_as_release_1() -> bool:
    """Whether a seed still gives the samples that it did. NumPy and SciPy do not promise it."""
    then = [0.29432192305102944, 0.7075272188521922, 0.6917974785901606]
    return bool(unit_samples(24, 3, 0)[[0, 9, 23], [0, 1, 2]].tolist() == then)


def quantiles(given: Input, probabilities: Array) -> list[Any]:
    """The values that the input stays below with these probabilities."""
    if given.distribution == "choice":
        levels = given.levels
        steps = np.cumsum(given.weights or np.ones(len(levels)))
        return [levels[index] for index in np.searchsorted(steps / steps[-1], probabilities)]
    law = _law(given)
    first = 0.0 if given.low is None else law.cdf(given.low)
    last = 1.0 if given.high is None else law.cdf(given.high)
    if last - first < _LEAST_KEPT:
        cause = "low and high cut off the whole distribution"
        raise refuse(f"inputs.{given.label}", cause, "They are values, not standard deviations.")
    return list(law.ppf(first + probabilities * (last - first)).tolist())


def _law(given: Any) -> Any:
    match given.distribution:
        case "uniform":
            return stats.uniform(given.low, given.high - given.low)
        case "triangular":
            width = given.high - given.low
            return stats.triang((given.mode - given.low) / width, given.low, width)
        case "normal":
            return stats.norm(given.mean, given.standard_deviation)
        case "lognormal":
            variance = math.log1p((given.standard_deviation / given.mean) ** 2)
            return stats.lognorm(math.sqrt(variance), scale=given.mean * math.exp(-variance / 2))
    return stats.weibull_min(given.shape, scale=given.scale)

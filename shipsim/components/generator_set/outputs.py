"""A generator set's columns and accounts."""

from shipsim.components.switchboard.outputs import GeneratingOutputs


class GensetOutputs(GeneratingOutputs):
    kind = "generator_set"

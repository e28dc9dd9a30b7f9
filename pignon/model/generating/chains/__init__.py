"""Turns a `[chain]` of stages into the ordinary givens, laws and questions of an exercise."""

from pignon.model.generating.chains.expansion import Expansion, expand

__all__ = ["Expansion", "expand"]

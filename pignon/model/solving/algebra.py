"""Moved to `pignon.model.solving.sympy_client`."""

from pignon.model.solving.sympy_client import Algebra, OutOfTime, warm_up

__all__ = ["Algebra", "OutOfTime", "warm_up"]

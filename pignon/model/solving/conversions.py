from pignon.model.solving.dimensions import find_conversions, times_two_pi

__all__ = ["find_conversions", "times_two_pi"]

"""Moved to `pignon.exports.moodle`."""

from pignon.exports.moodle import moodle_quiz

__all__ = ["moodle_quiz"]

"""Reads an exercise file: its keys, givens, laws, questions and statement."""

"""Generators, which expand a short description into an ordinary exercise."""

"""Draws any power transmission from the list of its stages."""

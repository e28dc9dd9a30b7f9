"""Solves laws for their unknowns. It works on formula trees, and knows nothing of files."""

"""All that reads the files of earlier releases, one module a kind of file.

This module imports nothing, so that opening an old folder does not load the model.
"""

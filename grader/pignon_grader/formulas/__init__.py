"""The formula language: its tree, its parser, its evaluation and the graph of steps."""

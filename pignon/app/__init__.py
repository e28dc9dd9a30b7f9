"""The teacher's app: a thin front over the library's jobs, served on this machine alone."""

"""Reads scanned answer sheets: files to pages, pages to boxes, boxes to text."""

import os

# The network's matrices are small. On a busy machine, numpy's threads only wait for each other,
# and make a scan four times slower. This has no effect if numpy is already loaded.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

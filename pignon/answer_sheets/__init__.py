"""The answer sheet: where its boxes stand, and how a scanned page says which one it is."""

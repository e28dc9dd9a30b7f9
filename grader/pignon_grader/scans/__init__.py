"""What was read on scanned answer sheets, and what the teacher has confirmed of it."""

"""What the exports to an LMS write and the readers of its reports expect."""

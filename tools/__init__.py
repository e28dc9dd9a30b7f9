"""What developers run, and the wheel does not ship."""

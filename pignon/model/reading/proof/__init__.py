"""Format 3: lists the readings of an author's laws, and keeps those that give their example."""

"""What an exam's folder keeps between runs: answers, and the files that a run replaces."""

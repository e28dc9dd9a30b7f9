"""What Pignon tells a teacher, in French and English: errors, problems and notes."""

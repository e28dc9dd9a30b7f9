"""Who is who: one way to compare people, for class lists, answers and gradebooks."""

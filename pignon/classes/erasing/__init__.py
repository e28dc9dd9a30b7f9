"""Takes a student out of an exam's folder for good: the one exception to the journal's rule.

`traces` knows a student when it sees one, `files` and `journal` work out what is left without
them, and `folder` tries that on a copy, and then applies it in steps that can each be done again.
"""

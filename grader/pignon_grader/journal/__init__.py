"""All that happens to an exam after it is made, as entries that are appended and never rewritten.

`facts` says what can be written, `entries` what stands after any set of entries, and `files` how
they are stored.
"""

JOURNAL_NAME = "journal"

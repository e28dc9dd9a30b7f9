"""The teacher's form, less its page: from a pasted statement to an exercise file, and back.

    file -> opening -> Form <- editing <- what the teacher types (pasting, splitting, naming, draws)
                         -> reading (board) -> Meaning -> writing (toml_text) -> file
                                                       -> reviewing -> remarks, and a preview

A `Form` holds all that was typed, word for word. It is written over the file that it was opened
from, and only where it differs, so that the file keeps whatever the form cannot show.
"""

"""An exercise or a blank exam as one file, for a colleague. docs/sharing.md has its format.

    archive    writes the zip, and reads one that may be damaged or hostile
    copying    copies exercises and their images into a folder, under names that are free there

Both directions copy only what the exercises name, so nothing else can leave or come in.
"""

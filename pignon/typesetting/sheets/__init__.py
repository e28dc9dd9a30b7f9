"""Lays out the student's sheet: blocks of known height, dealt onto pages."""

from pignon.jobs.exporting import make_page

__all__ = ["make_page"]

from pignon.jobs import ENGINES, PathLike, check_choice, paths_of, texts_of

__all__ = ["ENGINES", "PathLike", "check_choice", "paths_of", "texts_of"]

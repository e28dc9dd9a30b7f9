"""The catalogue's names that a teacher's files may use."""

from pignon.figures import figure_names, parameters
from pignon.model.loading import load_model
from pignon.model.reading import catalogue


def public_names():
    """Each owner, with the names that it holds."""
    names = {f"figure {name}": list(parameters(name)) for name in figure_names()}
    for name, path in catalogue.catalogue_files().items():
        exercise = load_model(path, "fr").exercise
        names[f"exercise {name}"] = [e.symbol for e in (*exercise.givens, *exercise.questions)]
    for name, law in catalogue.shared_laws().items():
        names[f"law {name}"] = list(law.mistakes)
    for name in catalogue.standard_table_files():
        names[f"table {name}"] = list(catalogue.standard_table(name).columns)
    return names

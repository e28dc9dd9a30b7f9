from pignon.model.reading.questions import with_literal_questions

__all__ = ["with_literal_questions"]

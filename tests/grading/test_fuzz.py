from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pignon import grade_exam
from pignon_grader.record.record_file import save_record
from pignon_grader.wording.messages import InputError
from tests.grading.exam import ANNE, EXAM_ID, SPARE, as_csv, sample_record

REFERENCE = f"PGN-{EXAM_ID}-1-001"
HEADERS = st.sampled_from(
    [
        ["code", "Nom", "Q1", "Q3"],
        ["ID", "Heure de début", "Email", "Q1"],
        ["Nom", "Statut", "Commencé", "Question 1", "Réponse 1"],
        ["name", "id", f"5: {REFERENCE} Q1", "1.0"],
        ["code", "question", "points", "sur", "pignon-review-1"],
    ]
)
CELLS = st.text(max_size=6) | st.sampled_from(
    [
        *("", "-", "ABS", "25", "0", "1", "Q1", ANNE, SPARE, "Anne Exemple", "anne@example.org"),
        *("Terminée", "En cours", "1 mai 2026 25:00", REFERENCE, f"PGN-{EXAM_ID}-0-000"),
        *("part 1: 25; part 2: ; part 3: A", "part 1:"),
    ]
)
TABLES = st.tuples(HEADERS, st.lists(st.lists(CELLS, min_size=3, max_size=6), max_size=4))


@settings(max_examples=80, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.lists(TABLES, min_size=1, max_size=3))
def test_any_tables_give_marks_in_range_or_one_clear_error(tmp_path_factory, tables):
    folder = tmp_path_factory.mktemp("fuzz")
    files = [folder / f"{number}.csv" for number in range(len(tables))]
    for path, (header, rows) in zip(files, tables, strict=True):
        path.write_text(as_csv([header, *rows]), encoding="utf-8", newline="")
    save_record(sample_record(), folder)
    try:
        graded = grade_exam(folder, files)
    except InputError as error:
        assert error.file
        return
    assert all(problem.text("fr") != problem for problem in graded.problems)
    assert grade_exam(folder).students == graded.students or len(files) > 1
    for student in graded.students:
        assert student.mark is None if student.status == "absent" else 0 <= student.mark <= 20

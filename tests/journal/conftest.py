from tests.grading.conftest import exam

__all__ = ["exam"]

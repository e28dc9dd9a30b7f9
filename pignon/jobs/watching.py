from pignon.jobs import Cancelled, Progress, Watch, task_named

__all__ = ["Cancelled", "Progress", "Watch", "task_named"]

"""Tells when nobody is using the app any more."""

import threading

UNUSED_SECONDS = 10 * 60
# A browser freezes a tab in the background, so silence does not mean that it was closed.
SILENT_TAB_SECONDS = 12 * 3600
_LONGEST_STEP_SECONDS = 5  # any longer, and the computer was asleep


class Life:
    """The open tabs and the requests under way, on a clock that stops while the computer sleeps."""

    def __init__(self) -> None:
        self.requests = 0
        self._now = self._last_used = 0.0
        self._tabs: dict[str, float] = {}  # when each was last heard
        self._closed: set[str] = set()  # a tab's last words may overtake its first
        self._lock = threading.Lock()

    def count_request(self, change: int) -> None:
        with self._lock:
            self.requests += change
            self._last_used = self._now

    def hear(self, tab: str, is_open: bool) -> None:
        with self._lock:
            self._last_used = self._now
            if not is_open:
                self._closed.add(tab)
                self._tabs.pop(tab, None)
            elif tab not in self._closed:
                self._tabs[tab] = self._now

    def is_unused_after(self, seconds: float, has_job: bool) -> bool:
        """Let that much time pass, and tell whether the app may end."""
        with self._lock:
            self._now += min(seconds, _LONGEST_STEP_SECONDS)
            has_tab = any(self._now - heard < SILENT_TAB_SECONDS for heard in self._tabs.values())
            if has_tab or has_job or self.requests:
                self._last_used = self._now
            return self._now - self._last_used >= UNUSED_SECONDS

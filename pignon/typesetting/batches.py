"""Compiles documents in bounded batches, side by side, while the next ones are being written."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping

from pignon.typesetting.dialects import Section
from pignon.typesetting.engines import Batch, Compiled

_MOST_RUNNING = 2  # each takes up to 150 MB, and more would only wait for their source


def compile_in_batches(
    documents: Mapping[str, Iterable[Section]],
    new_batch: Callable[[str], Batch],
    *,
    prepare: Callable[[], None],
    advance: Callable[[int], None],
    meanwhile: Callable[[], None],
) -> dict[str, list[Compiled]]:
    """For each document, given as its sections, its batches in their order.

    `prepare` is called before each batch starts, and `meanwhile` while the last ones compile.
    `advance` is often told how many more sections are done; what it raises stops the engines.
    """
    compiled: dict[str, list[Compiled]] = {name: [] for name in documents}
    running: deque[tuple[str, Batch]] = deque()

    def wait_until(most_running: int) -> None:
        while len(running) > most_running:
            name, oldest = running[0]
            compiled[name].append(oldest.finish(lambda: advance(0)))
            running.popleft()
            advance(oldest.count)

    try:
        for name, sections in documents.items():
            pending = iter(sections)
            for number, first in enumerate(pending):
                batch = new_batch(f"{name}{number}")
                batch.add(first)
                while not batch.is_full and (section := next(pending, None)) is not None:
                    batch.add(section)
                    advance(0)
                wait_until(_MOST_RUNNING - 1)
                prepare()
                running.append((name, batch))
                batch.start()
        meanwhile()
        wait_until(0)
    finally:
        for _, batch in running:
            batch.stop()
    return compiled

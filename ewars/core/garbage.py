"""The garbage collector's setting, for processes that are ours: the command and its workers, but no caller's."""

import atexit
import gc


def collect_garbage_seldom() -> None:
    """By default Python looks for cycles after every 700 new objects, which slows a build that makes millions."""
    gc.set_threshold(100_000, 20, 100)
    # The last look, at everything, frees nothing that the end of the process would not.
    atexit.register(gc.freeze)

"""The limits of docs/format.md, which bound the time and memory that a file can ask for."""

from .errors import TooCostly

FILE_BYTES = 64 * 2**20
INTEGER_BITS = 4096
GRID_BITS = 2048
DEGREE = 64
ORDER = 400
ROUNDED_LENGTH = 1600
FACTORS = 32
DEPTH = 4000
NAME_LENGTH = 100

# Work is counted in rough machine steps, before any rule runs.
STEP_WORK = 2**36
BASE_WORK = 2**34
WORK_PER_BYTE = 2**22


def words(*integers: int) -> int:
    return max(map(abs, integers), default=0).bit_length() // 64 + 1


def require_within(
    steps: list[int], total: int, size: int, causes: str = "degree, order and integer size"
) -> None:
    """The limits on one step and on the total, for every kind of proof."""
    if max(steps) > STEP_WORK or total > BASE_WORK + WORK_PER_BYTE * size:
        raise TooCostly(f"past the work limit: {causes} are too large")

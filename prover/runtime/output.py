"""Files are replaced whole or not at all."""

import os
import shutil
from itertools import chain, count
from pathlib import Path

from ..errors import BadInput


def require_writable(path: str | os.PathLike[str], source: str = "") -> None:
    """Fail before the work rather than after it, and never replace the input file `source`."""
    target = Path(os.path.realpath(path))
    if not os.path.basename(path):
        raise BadInput(
            f"cannot write {os.fspath(path)!r}: give the name of a file, not of a folder"
        )
    if os.path.isfile(source) and Path(os.path.realpath(source)) == target:
        raise BadInput(f"writing {path} would replace the input file; choose another -o")
    if os.path.exists(target) and not target.is_file():
        raise BadInput(f"cannot write {path}: it is not a regular file")
    if os.path.exists(target) and not (
        target.stat().st_mode & 0o222 and os.access(target, os.W_OK)
    ):
        raise BadInput(f"cannot write {path}: the file is read-only")
    if not os.path.isdir(target.parent) or not os.access(target.parent, os.W_OK):
        raise BadInput(f"cannot write {path}: its folder is missing or read-only")


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    require_writable(path)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".abelcert-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except OSError as error:
        raise BadInput(f"cannot write {path}: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)


def unused(path: str, mark: str) -> str:
    """The path if nothing is there, or else a new one, with the mark before its suffix."""
    stem, suffix = os.path.splitext(path)
    marked = (f"{stem}.{mark}{f'-{k}' * (k > 1)}{suffix}" for k in count(1))
    return next(name for name in chain([path], marked) if not os.path.lexists(name))


def made(folder: Path) -> Path:
    """The folder, which now exists and can be written."""
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise BadInput(f"cannot make the folder {folder}: {error.strerror}") from None
    require_writable(folder / "any")
    return folder

"""Writes a file whole or not at all."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from fcgl._base.diagnostics import Error, error, reason_of, whole

_MOST_LINKS = 40


def write_atomically(path: Path, content: bytes, *, keep_links: bool = False) -> None:
    """Keeps the owner and mode of a file that is there, and writes through a link. Raises `Error`.

    With `keep_links`, a file is overwritten in place if a new one would part it from its hard links
    or its owner.
    """
    try:
        if (descriptor := _descriptor(path)) is not None:
            # A reader, such as `head`, may have had enough.
            with suppress(BrokenPipeError), open(descriptor, "wb", closefd=False) as stream:
                stream.write(content)
        elif path.exists() and not path.is_file():
            # A pipe or a device cannot be replaced.
            path.write_bytes(content)
        else:
            _replace(path.resolve(), content, keep_links)
    except (OSError, ValueError, RuntimeError) as fault:
        raise cannot_write(path, fault) from None


def cannot_write(path: Path, why: Exception | str) -> Error:
    message = f"cannot write here: {why if isinstance(why, str) else reason_of(why)}"
    return error(whole(str(path)), message, "choose another place, or free this one")


def _descriptor(path: Path) -> int | None:
    """The open stream that a path such as /dev/stdout stands for. The shell may be appending."""
    folders = {os.path.realpath(folder) for folder in ("/dev/fd", "/proc/self/fd")}
    for _ in range(_MOST_LINKS):
        if path.name.isdecimal() and os.path.realpath(path.parent) in folders:
            return int(path.name) if path.exists() else None
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def _replace(real: Path, content: bytes, keep_links: bool) -> None:
    if real.exists() and not os.access(real, os.W_OK):
        raise PermissionError("the file is read-only")
    draft = real.with_name(f".fcgl-{os.urandom(8).hex()}")
    try:
        with open(draft, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if real.exists():
            has_same_owner = _copy_owner(real, draft)
            shutil.copymode(real, draft)
            if keep_links and (real.stat().st_nlink > 1 or not has_same_owner):
                draft.unlink()
                _overwrite(real, content)
                return
        os.replace(draft, real)
    finally:
        draft.unlink(missing_ok=True)


def _copy_owner(real: Path, draft: Path) -> bool:
    """False where only root could give the draft away."""
    old, new = real.stat(), draft.stat()
    try:
        if (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
            shutil.chown(draft, old.st_uid, old.st_gid)
    except OSError:
        return False
    return True


def _overwrite(real: Path, content: bytes) -> None:
    """Puts the old content back if the new one cannot be written whole."""
    old = real.read_bytes()
    try:
        _write_over(real, content)
    except BaseException:
        _write_over(real, old)
        raise


def _write_over(real: Path, content: bytes) -> None:
    # The file is cut only afterwards, so the old content's room on the disk is never given up.
    with open(real, "r+b") as file:
        file.write(content)
        file.truncate()
        os.fsync(file.fileno())

"""Names for output files that every file system takes, and keeps apart."""

import re
import unicodedata
from collections.abc import Iterable
from hashlib import sha256

_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
# A file's name can have 255 bytes, for both parts, their digests and the suffix.
_FIRST_PART_BYTES, _SECOND_PART_BYTES = 150, 70


def stems_of(names: Iterable[str], *, is_first: bool = True) -> dict[str, str]:
    """A part of a file's name for each name. `is_first` tells whether the file's name starts so.

    One that is cut, or that differs from an earlier one only in case, ends in a digest of itself.
    """
    stems, taken = {}, set()
    for name in names:
        whole = re.sub(r"[^\w-]+", "-", name)
        most = _FIRST_PART_BYTES if is_first else _SECOND_PART_BYTES
        stem = whole.encode()[:most].decode(errors="ignore")
        if stem != whole or _folded(stem) in taken:
            stem += "-" + sha256(name.encode(errors="replace")).hexdigest()[:8]
        taken.add(_folded(stem))
        is_device = is_first and _WINDOWS_DEVICE.fullmatch(stem)
        stems[name] = f"{stem[:3]}-{stem[3:]}" if is_device else stem
    return stems


def _folded(stem: str) -> str:
    return unicodedata.normalize("NFKC", stem).casefold()

"""Where fcgl keeps what is slow to make again."""

import os
from pathlib import Path


def cache_folder() -> Path:
    if chosen := os.environ.get("FCGL_CACHE"):
        return Path(chosen)
    import platformdirs

    return platformdirs.user_cache_path("fcgl")

"""Whatever state the compile cache is in, a new process gives the right life."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from support import paris_life

PLUGIN = '''
import fcgl

@fcgl.model(source="")
class Own(fcgl.Law):
    """Paris's law."""

    def rate(self, tip):
        return 1e-12 * (tip.dK / 1e6) ** 3
'''
# Steps some millions of cycles, which is enough to be worth compiling.
SCRIPT = """
import json, fcgl, own
from fcgl._tracing import compiler

text = '''scenario s {
  geometry = infinite_plate, law = own, load = constant { max = 100 MPa, R = 0 }
  crack = 1 mm, until = { crack = 10 mm }, method = "cycles"
}'''
cycles = fcgl.loads(text, models={"own": own.Own}).run()["s"].cycles
(kernel,) = compiler._ready.values()
print(json.dumps([cycles, bool(kernel.stats.cache_hits)]))
"""
LIFE = paris_life(C=1e-12)
KINDS = ["kernel.py", "checksum", "*.nbi", "*.nbc"]
DAMAGE = {
    "truncated": lambda content: content[: len(content) // 2],
    "emptied": lambda content: b"",
    "garbage": lambda content: bytes(byte ^ 0xA5 for byte in content),
    "one bit": lambda content: content[:-40] + bytes([content[-40] ^ 1]) + content[-39:],
}


def start(folder, plugin=PLUGIN, script=SCRIPT, **variables):
    """A variable that is None is taken out of the environment."""
    if plugin:
        (folder / "own.py").write_text(plugin)
    chosen = {**os.environ, "FCGL_CACHE": folder / "cache", **variables}
    return subprocess.Popen(
        [sys.executable, "-B", "-c", script],
        cwd=folder,
        env={name: str(value) for name, value in chosen.items() if value is not None},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def output(process):
    printed, complaints = process.communicate()
    assert (process.returncode, complaints) == (0, "")
    return json.loads(printed)


def came_from_cache(process, life=LIFE):
    """Checks the life too."""
    cycles, cached = output(process)
    assert cycles == pytest.approx(life, abs=4)
    return cached


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    """A cache that two processes filled at the same time."""
    folder = tmp_path_factory.mktemp("filled")
    elsewhere = {"NUMBA_CACHE_DIR": folder / "numba"}
    for process in [start(folder, **elsewhere), start(folder, plugin=None, **elsewhere)]:
        came_from_cache(process)
    return folder / "cache"


@pytest.fixture
def cache(filled, tmp_path):
    return shutil.copytree(filled, tmp_path / "cache")


def test_two_processes_at_once_leave_one_entry_that_a_third_uses(cache, tmp_path):
    assert sorted(path.name[:6] for path in cache.iterdir()) == ["kernel", "parser"]
    assert came_from_cache(start(tmp_path))


def test_no_machine_code_is_kept_outside_the_checksum(filled):
    assert not list(filled.parent.glob("numba/**/*.nbc"))


def test_the_damage_tests_cover_every_kind_of_file(filled):
    files = {path for path in filled.glob("kernel_*/**/*") if path.is_file()}
    assert files == {path for kind in KINDS for path in filled.rglob(kind)}
    assert len(files) == len(KINDS)


# Imports numba once for all the kinds of damage, and lets no kernel live on in memory.
DAMAGE_SCRIPT = """
import json, os, pathlib
from fcgl._tracing import compiler

def use(cache):
    os.environ["FCGL_CACHE"] = str(cache)
    compiler._ready.clear()
    twice = compiler.compiled("def twice(x):\\n    return 2 * x\\n", "twice", "float64(float64)")
    return twice(21.0), bool(twice.stats.cache_hits)

folders = sorted(pathlib.Path().glob("cache*")) or ["cache"]
print(json.dumps({str(cache): [use(cache), use(cache)] for cache in folders}))
"""


def test_each_damaged_file_is_noticed_and_replaced(tmp_path):
    mended = [[42, False], [42, True]]
    assert output(start(tmp_path, script=DAMAGE_SCRIPT)) == {"cache": mended}
    expected = {"cache": [[42, True], [42, True]]}
    for kind in KINDS:
        for how in [*DAMAGE, "deleted"]:
            name = f"cache {kind.strip('*')} {how}"
            (path,) = shutil.copytree(tmp_path / "cache", tmp_path / name).rglob(kind)
            if how == "deleted":
                path.unlink()
            else:
                path.write_bytes(DAMAGE[how](path.read_bytes()))
            expected[name] = mended
    assert output(start(tmp_path, script=DAMAGE_SCRIPT)) == expected


def test_a_shell_that_has_switched_numba_off(tmp_path):
    eager = "import fcgl._engine.solvers.cycles; fcgl._engine.solvers.cycles._WORTH_COMPILING = 0"
    script = eager + SCRIPT.replace("bool(kernel.stats.cache_hits)", 'hasattr(kernel, "stats")')
    process = start(tmp_path, PLUGIN.replace("1e-12", "1e-9"), script, NUMBA_DISABLE_JIT=1)
    assert output(process) == [pytest.approx(paris_life(C=1e-9), abs=4), False]


def test_a_home_that_cannot_hold_a_cache(tmp_path):
    home = tmp_path / "home"
    home.mkdir(mode=0o500)
    if os.access(home, os.W_OK):
        # Permissions do not stop root, but nobody can make a folder inside a file.
        home.rmdir()
        home.write_text("")
    assert not came_from_cache(start(tmp_path, FCGL_CACHE=None, XDG_CACHE_HOME=None, HOME=home))


@pytest.mark.parametrize(
    ("old", "new", "life"),
    [("1e-12", "2e-12", paris_life(C=2e-12)), ("** 3", "** 4", paris_life(C=1e-12, m=4))],
    ids=["a number", "the formula"],
)
def test_an_edited_plugin_never_runs_stale_code(old, new, life, cache, tmp_path):
    came_from_cache(start(tmp_path, plugin=PLUGIN.replace(old, new)), life)


WITHOUT_INTERNALS = """
import json, sys, numba
from fcgl._tracing import compiler

# numba keeps what it has imported; only a new import of these fails.
numba.njit(lambda x: x)(1.0)
numba.core.event = sys.modules["numba.core.registry"] = type(sys)("gone")
twice = compiler.compiled("def twice(x):\\n    return 2 * x\\n", "twice", "float64(float64)")
print(json.dumps(twice(21.0)))
"""
WATCHING_CONFIG = """
import json, numba
from fcgl._tracing import compiler

changed = []
class Recorded(type(numba.config)):
    def __setattr__(self, name, value):
        changed.append(name)
        super().__setattr__(name, value)
numba.config.__class__ = Recorded
compiler.compiled("def twice(x):\\n    return 2 * x\\n", "twice", "float64(float64)")
print(json.dumps(changed))
"""


def test_a_numba_whose_internals_have_moved_still_compiles(tmp_path):
    assert output(start(tmp_path, script=WITHOUT_INTERNALS)) == 42


def test_the_hosts_numba_settings_are_never_changed(tmp_path):
    assert output(start(tmp_path, script=WATCHING_CONFIG, NUMBA_CACHE_DIR=tmp_path / "own")) == []

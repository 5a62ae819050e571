"""A copy of the project in which tests run against one mutant at a time."""

import gc
import os
import resource
import shutil
import signal
import sys
from enum import StrEnum
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import pytest

from verify.mutation.catalogue import PACKAGE, ROOT

_COPIED = ("reference", "tests", "verify", "proofs_notes", "docs")
_PRELOADED = ("numpy", "mpmath", "flint", "hypothesis.strategies", "z3")
_MEMORY_LIMIT = 4 << 30
_WRONG_COPY = 99
# pytest reports a mutant that cannot be imported as an interruption or a usage error.
_OBJECTIONS = (
    pytest.ExitCode.TESTS_FAILED,
    pytest.ExitCode.INTERRUPTED,
    pytest.ExitCode.USAGE_ERROR,
)


class Fate(StrEnum):
    KILLED = "killed"
    HUNG = "hung"
    SURVIVED = "survived"


class Stage(NamedTuple):
    arguments: tuple[str, ...]
    cpu_seconds: int  # not wall time: a busy machine must not kill a mutant


class Sandbox:
    def __init__(self, folder):
        self.root = Path(folder).resolve()
        ignored = shutil.ignore_patterns("__pycache__", ".*", "*.vo*", "*.glob")
        for name in _COPIED:
            if (ROOT / name).exists():
                shutil.copytree(ROOT / name, self.root / name, ignore=ignored)
        shutil.copy(ROOT / "pyproject.toml", self.root)
        for name in _PRELOADED:  # each run is a fork, and so starts with these
            import_module(name)

    def source(self, file):
        return (self.root / PACKAGE / file).read_text("utf-8")

    def fate(self, file, source, stages):
        """Run the stages in order with `source` in place of `file`, until one objects."""
        original = self.source(file)
        self._write(file, source)
        try:
            fates = (self.run(stage) for stage in stages)
            return next((fate for fate in fates if fate is not Fate.SURVIVED), Fate.SURVIVED)
        finally:
            self._write(file, original)

    def run(self, stage, quiet=True):
        sys.stdout.flush()
        if (child := os.fork()) == 0:
            code = pytest.ExitCode.INTERNAL_ERROR
            try:
                code = self._test(stage, quiet)
            finally:
                sys.stdout.flush()
                os._exit(code)
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if code == -signal.SIGXCPU:
            return Fate.HUNG
        if code == pytest.ExitCode.OK:
            return Fate.SURVIVED
        if code in _OBJECTIONS:
            return Fate.KILLED
        raise RuntimeError(f"pytest ended with code {code}, which says nothing of the mutant")

    def _write(self, file, source):
        path = self.root / PACKAGE / file
        path.write_text(source, "utf-8")
        # Bytecode is matched to its source by size and whole seconds, which two mutants can share.
        for cached in path.parent.glob(f"__pycache__/{path.stem}.*"):
            cached.unlink()

    def _test(self, stage, quiet):
        os.chdir(self.root)
        if quiet:
            for stream in (sys.stdout, sys.stderr):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        resource.setrlimit(resource.RLIMIT_CPU, (stage.cpu_seconds, stage.cpu_seconds + 5))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if sys.platform == "linux":
            resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_LIMIT, _MEMORY_LIMIT))
        for name in [name for name in sys.modules if name.split(".")[0] in ("truestep", "verify")]:
            del sys.modules[name]
        sys.path[:0] = [str(self.root / PACKAGE.parent), str(self.root)]
        sys.dont_write_bytecode = False
        if not Path(find_spec("truestep").origin).is_relative_to(self.root):
            return _WRONG_COPY
        os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
        gc.freeze()  # a collection would copy its parent's pages
        traceback = "--tb=no" if quiet else "--tb=short"
        return pytest.main(["-x", "-q", traceback, "-p", "no:cacheprovider", *stage.arguments])

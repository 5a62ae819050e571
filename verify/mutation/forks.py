"""Tests, run in forks of a process that has already imported and collected them.

A mutant is put in place in the fork's memory. No file of the project is ever changed.
"""

import gc
import mmap
import os
import pickle
import resource
import signal
import sys
import time
from collections import defaultdict
from enum import StrEnum
from importlib import import_module
from importlib.machinery import SourceFileLoader
from types import CodeType, FunctionType
from typing import NamedTuple

import pytest
from _pytest.runner import runtestprotocol

from verify.mutation.catalogue import PACKAGE, ROOT

_MEMORY_LIMIT = 4 << 30
_KILLED, _BROKEN = 1, 99
_SPARE_SECONDS, _SLOWDOWN = 3, 10


class Fate(StrEnum):
    KILLED = "killed"
    HUNG = "hung"
    SURVIVED = "survived"


class Test(NamedTuple):
    name: str
    seconds: float  # of processor time: a busy machine must not kill a mutant
    lines: dict[str, set[int]]  # that it runs, in each file of the package

    @property
    def file(self):
        return self.name.partition("::")[0]


class Tracer:
    """Records the lines that run in `files`."""

    def __init__(self, files):
        self._files = {str(PACKAGE / file): file for file in files}
        self.lines = defaultdict(set)

    def __enter__(self):
        sys.settrace(self._call)
        return self

    def __exit__(self, *_):
        sys.settrace(None)

    def _call(self, frame, *_):
        return self._line(frame) if frame.f_code.co_filename in self._files else None

    def _line(self, frame, *_):
        self.lines[self._files[frame.f_code.co_filename]].add(frame.f_lineno)
        return self._line


class Forks:
    def __init__(self, session, scratch):
        self._items = {item.nodeid: item for item in session.items}
        self._session, self._scratch = session, scratch
        self._running = mmap.mmap(-1, 8)  # the place of a fork in its list of tests
        self._functions = defaultdict(list)
        for each in gc.get_objects():
            if type(each) is FunctionType:
                self._functions[_place(each.__code__)].append(each)
        gc.freeze()  # a collection would copy its parent's pages

    def measured(self, test_file, files):
        """Every test in `test_file`, with the lines of `files` that it runs."""
        result = self._scratch / "measured"
        names = [name for name in self._items if name.partition("::")[0] == test_file]

        def measure():
            tests = []
            for index, name in enumerate(names):
                self._announce(index, 1000)
                began = time.process_time()
                with Tracer(files) as tracer:
                    _run(self._items[name])
                tests.append(Test(name, time.process_time() - began, dict(tracer.lines)))
            result.write_bytes(pickle.dumps(tests))

        fate, index = self._forked(measure)
        if fate is not Fate.SURVIVED:
            sys.exit(f"{names[index]} fails without a mutant, so it cannot judge one")
        return pickle.loads(result.read_bytes())

    def swapped(self, file, source, function_line, tests):
        """Run `tests` with one function's code replaced. Returns the fate and the last test."""
        try:
            compiled = _nested(compile(source, str(PACKAGE / file), "exec", dont_inherit=True))
        except SyntaxError:
            return self.reimported(file, source, tests)
        codes = [code for code in compiled if code.co_firstlineno == function_line]
        swaps = [(function, code) for code in codes for function in self._functions[_place(code)]]
        if any(function.__code__.co_freevars != code.co_freevars for function, code in swaps):
            return self.reimported(file, source, tests)  # as when a mutant drops super()

        def run():
            for function, code in swaps:
                function.__code__ = code
            for index, test in enumerate(tests):
                self._announce(index, test.seconds)
                _run(self._items[test.name])

        fate, index = self._forked(run)
        return fate, tests[index]

    def reimported(self, file, source, tests):
        """The slow way, for code that runs on import: load it and all that came after it again."""

        def run():
            self._announce(0, 0)
            _reimport(file, source)
            self._share_fixtures()
            collected = {}
            for index, test in enumerate(tests):
                self._announce(index, test.seconds)
                if test.file not in collected:
                    items = self._session.perform_collect([str(ROOT / test.file)])
                    collected[test.file] = {item.nodeid: item for item in items}
                if self._session.testsfailed:
                    os._exit(_KILLED)
                if item := collected[test.file].get(test.name):
                    _run(item)

        fate, index = self._forked(run)
        return fate, tests[index]

    def _share_fixtures(self):
        """pytest ties a conftest's fixtures to a node that a new collection replaces."""
        fixtures = self._session._fixturemanager
        for conftest in self._session.config.pluginmanager._conftest_plugins:
            fixtures.parsefactories(holder=conftest, node=self._session)

    def _announce(self, index, seconds):
        self._running[:] = index.to_bytes(8)
        signal.setitimer(signal.ITIMER_PROF, _SPARE_SECONDS + _SLOWDOWN * seconds)

    def _forked(self, work):
        sys.stdout.flush()
        self._running[:] = bytes(8)
        if (child := os.fork()) == 0:
            code = _BROKEN
            try:
                for stream in (1, 2):
                    os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
                resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
                if sys.platform == "linux":
                    resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_LIMIT, _MEMORY_LIMIT))
                self._session.config.pluginmanager.register(_Stop())
                work()
                code = 0
            finally:
                os._exit(code)
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        crashes = dict.fromkeys((-signal.SIGSEGV, -signal.SIGABRT, -signal.SIGFPE), Fate.KILLED)
        fates = {0: Fate.SURVIVED, _KILLED: Fate.KILLED, -signal.SIGPROF: Fate.HUNG} | crashes
        if code not in fates:
            raise RuntimeError(f"a fork ended with code {code}, which says nothing of the mutant")
        return fates[code], int.from_bytes(self._running[:])


class _Stop:
    """Leaves at the first failure: to write its traceback would cost more than the test."""

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item, call):
        if call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            os._exit(_KILLED)


def _run(item):
    runtestprotocol(item, log=False)


def _place(code):
    return code.co_filename, code.co_firstlineno, code.co_qualname


def _nested(code):
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _nested(constant)


def _reimport(file, source):
    path, name = str(PACKAGE / file), "truestep." + file.removesuffix(".py").replace("/", ".")
    try:
        code = compile(source, path, "exec", dont_inherit=True)
    except SyntaxError:
        os._exit(_KILLED)
    get_code = SourceFileLoader.get_code
    SourceFileLoader.get_code = lambda self, at: code if self.path == path else get_code(self, at)
    # A module takes its place in this list when its import ends, and so after all that it uses.
    loaded = [each for each in sys.modules if each.split(".")[0] in ("truestep", "tests", "verify")]
    later = loaded[loaded.index(name) :] if name in loaded else []
    for each in later + [each for each in loaded if not each.startswith("truestep")]:
        parent, _, child = each.rpartition(".")
        module = sys.modules.pop(each, None)
        if parent in sys.modules and vars(sys.modules[parent]).get(child, 0) is module:
            delattr(sys.modules[parent], child)
    try:
        import_module("truestep")  # first, as a kept subpackage would not ask for it
        import_module(name)
    except Exception:
        os._exit(_KILLED)
    for each in loaded:  # a package that was loaded again does not know of the modules kept
        parent, _, child = each.rpartition(".")
        if each in sys.modules and parent in sys.modules:
            vars(sys.modules[parent]).setdefault(child, sys.modules[each])

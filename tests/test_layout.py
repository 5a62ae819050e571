import re
import subprocess
import sys
from pathlib import Path

import truestep

PACKAGE = Path(truestep.__file__).parent
LAYERS = {
    "arithmetic": 0,
    "method": 1,
    "problems": 2,
    "theory": 2,
    "minimizers": 2,
    "experiments": 3,
    "oracle": 3,
    "cli": 4,
}


def test_imports_point_one_way():
    for name, level in LAYERS.items():
        files = list((PACKAGE / name).rglob("*.py"))
        assert files
        for file in files:
            for imported in re.findall(
                r"^\s*from truestep\.(\w+)", file.read_text("utf-8"), re.MULTILINE
            ):
                assert LAYERS.get(imported, 0) <= level, f"{file.name} imports {imported}"


def test_every_public_name_loads():
    assert all(callable(getattr(truestep, name)) for name in truestep.__all__)
    assert set(truestep.__all__) <= set(dir(truestep))


def test_the_package_and_its_commands_load_without_the_extras():
    code = (
        "import sys, truestep.cli.app as app; app.build_app(*app.COMMANDS);"
        "print(*{'scipy', 'matplotlib', 'hypothesis', 'z3', 'torch', 'jax'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""

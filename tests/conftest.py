import subprocess
import sys

import pytest


@pytest.fixture
def truestep_command(tmp_path):
    """Runs `truestep …` in an empty folder, and insists that it prints no traceback."""

    def run(*arguments, stdin=None):
        command = [sys.executable, "-m", "truestep", *map(str, arguments)]
        done = subprocess.run(
            command, input=stdin, capture_output=True, encoding="utf-8", cwd=tmp_path, check=False
        )
        assert "Traceback" not in done.stderr
        return done

    return run

import os
import shutil
import subprocess

import pytest


def compile_c(source, program, *flags):
    """`make test` needs only Python, so a missing compiler is a skip. In CI it is a failure."""
    if shutil.which("cc") is None and not os.environ.get("CI"):
        pytest.skip("no C compiler")
    subprocess.run(["cc", *flags, source, "-o", program, "-lm"], check=True)

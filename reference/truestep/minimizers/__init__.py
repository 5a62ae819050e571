"""The rules put to everyday use: `minimize`, and a method for SciPy's `minimize`."""

"""Numbers and derivatives. The only package that imports mpmath or flint."""

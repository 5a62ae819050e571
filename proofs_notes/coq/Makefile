# `make` checks the proofs and their axioms, then that they notice a few changes in the Python.
# `make check` stops before the last part, and so needs no Python.
SOURCES := $(wildcard *.v */*.v)
PYTHON_PART := verify.coq
NEEDS := Coq 8.16 and Coquelicot 3.2
PACKAGES := coq libcoq-coquelicot
PROBE := From Coquelicot Require Rbar. Locate Rbar.Finite.

include ../proofs.mk

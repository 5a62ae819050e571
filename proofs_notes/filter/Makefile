# `make` checks that the formulas are those of the shipped Python, then the proofs and their axioms,
# and then that the proofs notice a few changes in the Python. `make check` needs no Python.
SOURCES := $(wildcard *.v)
PYTHON_PART := verify.filter
NEEDS := Coq 8.16, Flocq 4 and Interval 4
PACKAGES := coq libcoq-flocq libcoq-interval
PROBE := From Interval Require Xreal. Locate Xreal.Xnan.
FIRST := current

include ../proofs.mk

.PHONY: current
current: python-installed
	@$(RUN).generate --check

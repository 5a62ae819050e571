# `make` checks the proofs and their axioms, then that they notice a few changes in the Python.
# `make check` stops before the last part, and so needs no Python.
ROOT := ../..
JOBS ?= 2
VENV ?= .venv
# Set this to an interpreter that already has truestep, to do without the virtual environment.
TRUESTEP_PYTHON ?=

SOURCES := $(wildcard *.v */*.v)
RUN := cd $(ROOT) && $(or $(TRUESTEP_PYTHON),$(VENV)/bin/python) -m

.PHONY: all check compile sensitivity generate coq-installed python-installed clean
.NOTPARALLEL:

all: check python-installed
	@$(RUN) verify.coq.sensitivity --few

check: compile
	@sh check_axioms.sh

# ONLY=Line/Tests.vo compiles one file and what it needs.
compile: coq-installed
	@coq_makefile -f _CoqProject $(SOURCES) -o CoqMakefile
	@$(MAKE) --no-print-directory -j$(JOBS) -f CoqMakefile $(ONLY)

sensitivity: compile python-installed
	@$(RUN) verify.coq.sensitivity

generate: python-installed
	@$(RUN) verify.coq.generate

coq-installed:
	@command -v coq_makefile >/dev/null && \
	  echo 'From Coquelicot Require Rbar. Locate Rbar.Finite.' | coqtop 2>/dev/null | grep -q Constructor || { \
	  echo 'The proofs need Coq 8.16 and Coquelicot 3.2. On Debian 12:'; \
	  echo '    sudo apt-get install coq libcoq-coquelicot'; \
	  exit 1; } >&2

python-installed:
	$(if $(TRUESTEP_PYTHON),,@$(MAKE) --no-print-directory -s -C $(ROOT) $(VENV)/installed)

clean:
	rm -f CoqMakefile CoqMakefile.conf .CoqMakefile.d .*.cache .*.aux */.*.aux \
	  $(foreach suffix,glob vo vok vos,*.$(suffix) */*.$(suffix))

# What both folders of proofs do alike. Each sets SOURCES, and the package PYTHON_PART that generates
# its formulas; NEEDS and PACKAGES, with a PROBE that finds a constructor of its library; and FIRST,
# if a target must pass before the proofs are compiled.
ROOT := ../..
JOBS ?= 2
VENV ?= .venv
# Set this to an interpreter that already has truestep, to do without the virtual environment.
TRUESTEP_PYTHON ?=

RUN := cd $(ROOT) && $(or $(TRUESTEP_PYTHON),$(VENV)/bin/python) -m $(PYTHON_PART)

.PHONY: all check compile sensitivity generate coq-installed python-installed clean
.NOTPARALLEL:

all: python-installed $(FIRST) check
	@$(RUN).sensitivity --few

check: compile
	@sh ../check_axioms.sh

# ONLY=File.vo compiles one file and what it needs.
compile: coq-installed
	@coq_makefile -f _CoqProject $(SOURCES) -o CoqMakefile
	@$(MAKE) --no-print-directory -j$(JOBS) -f CoqMakefile $(ONLY)

sensitivity: python-installed $(FIRST) compile
	@$(RUN).sensitivity

generate: python-installed
	@$(RUN).generate

coq-installed:
	@command -v coq_makefile >/dev/null && \
	  echo '$(PROBE)' | coqtop 2>/dev/null | grep -q Constructor || { \
	  echo 'These proofs need $(NEEDS). On Debian 12:'; \
	  echo '    sudo apt-get install $(PACKAGES)'; \
	  exit 1; } >&2

python-installed:
	$(if $(TRUESTEP_PYTHON),,@$(MAKE) --no-print-directory -s -C $(ROOT) $(VENV)/installed)

clean:
	rm -f CoqMakefile CoqMakefile.conf .CoqMakefile.d .*.cache .*.aux */.*.aux \
	  $(foreach suffix,glob vo vok vos,*.$(suffix) */*.$(suffix))

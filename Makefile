PYTHON ?= python3
CONFIG ?=
# For Snakemake, as in FLAGS=-n or FLAGS=--snakemake-output.
FLAGS ?=
BIN := .venv/bin
SHELL := bash

# pip's own account runs to hundreds of lines: this names each package as pip reaches it.
# It would compile bytecode on one core, and for the packages' own tests too, which are half of it.
INSTALL = set -o pipefail; \
	$(BIN)/python -m pip install --progress-bar off --no-compile --requirement $(1) | \
	while read -r verb name _; do case $$verb in \
		Collecting) printf ' %s' "$${name%%[=<>]*}" ;; \
		Installing) printf '\nUnpacking them, which takes about a minute.' ;; \
	esac; done && echo && { $(BIN)/python -m compileall -qq -j 0 -x 'site-packages/.*/tests/' .venv/lib || true; }

.PHONY: run test lint bench results test-slurm test-conda lock

run: .venv/installed
	@$(BIN)/masked-symnmf benchmark $(if $(CONFIG),'$(CONFIG)') $(FLAGS)

test: .venv/installed
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

lint: .venv/installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

bench: .venv/bench-installed
	$(BIN)/python benchmarks/run.py

# The tables and figures of docs/results.md.
results: .venv/installed
	for config in real side ablation paper benchmark questions trust waves; do $(BIN)/masked-symnmf benchmark $$config || exit; done
	$(BIN)/masked-symnmf benchmark judgments $(if $(shell command -v conda),--sdm conda)
	$(BIN)/python benchmarks/real_networks.py
	$(BIN)/python benchmarks/side.py
	$(BIN)/python benchmarks/trust.py
	$(BIN)/python benchmarks/publish.py

test-slurm: .venv/installed
	workflow/scripts/test-slurm.sh $(BIN)/python

# Needs conda on PATH, and downloads two environments.
test-conda: .venv/installed
	$(BIN)/pytest tests/pipeline/with_conda.py

# Needs uv.
lock:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file envs/requirements.txt

.venv/installed: envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=/path/to/python")'
	@printf 'Installing into .venv, once:'
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@$(call INSTALL,envs/requirements.txt)
	@$(BIN)/python -m pip install --quiet --no-deps --editable .
	@touch $@

.venv/bench-installed: envs/bench.txt .venv/installed
	@printf 'Installing the peers:'
	@$(call INSTALL,envs/bench.txt)
	@touch $@

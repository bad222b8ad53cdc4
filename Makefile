PYTHON ?= python3
CONFIG ?=
BIN := .venv/bin

.PHONY: run test lint bench results test-slurm lock

run: .venv/installed
	$(BIN)/masked-symnmf benchmark $(if $(CONFIG),'$(CONFIG)')

test: .venv/installed
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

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
	$(BIN)/masked-symnmf benchmark paper
	$(BIN)/masked-symnmf benchmark benchmark
	$(BIN)/python benchmarks/publish.py

test-slurm: .venv/installed
	workflow/scripts/test-slurm.sh $(BIN)/python

# Needs uv.
lock:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file envs/requirements.txt

.venv/installed: envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=/path/to/python")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement envs/requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@

.venv/bench-installed: envs/bench.txt .venv/installed
	$(BIN)/python -m pip install --quiet --requirement envs/bench.txt
	touch $@

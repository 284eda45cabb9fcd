PYTHON ?= python3
# More than there are cores, as tests on real ports mostly wait.
JOBS ?= 4
BIN := .venv/bin
# The tests start the command hundreds of times, and would compile it afresh each time.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint bench

demo: .venv/.run
	$(BIN)/midi-bridge demo $(ARGS)

test: .venv/.dev
	$(BIN)/pytest --numprocesses $(JOBS) $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32
	$(BIN)/mypy --platform darwin
	$(BIN)/lint-imports

bench: .venv/.dev
	$(BIN)/python -m bench $(ARGS)

.venv/.run: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.dev: .venv/.run
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@

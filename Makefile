PYTHON ?= python3
BIN := .venv/bin

.PHONY: easy hard install test lint wheel-check

easy hard: install
	$(BIN)/contest run --set $@

install: .venv/installed

test: .venv/installed-dev
	$(BIN)/pytest -q -n 2 --dist=loadgroup

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel-check: .venv/installed-dev
	bash .ci/check-wheel $(BIN)/python

$(BIN)/python:
	$(PYTHON) -m venv .venv

# Byte-compiling every dependency would take longer than the easy contest does, so modules are
# compiled as they are first used.
unexport PYTHONDONTWRITEBYTECODE

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --no-compile --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --no-compile --editable '.[cluster,dev]'
	@touch $@ .venv/installed

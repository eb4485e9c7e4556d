PYTHON ?= python3
BIN := .venv/bin
# The corpus in tests/entrants/ is other people's style on purpose.
C_FILES := $(shell find harness entrants tests -name '*.[ch]' -not -path 'tests/entrants/*' \
                     -not -path 'tests/formats/*')

.PHONY: easy hard install test lint format wheel-check

easy hard: install
	$(BIN)/contest run --set $@

install: .venv/installed

# Many tests wait for a time limit or a core, so a third worker keeps two cores busy.
test: .venv/installed-dev
	$(BIN)/pytest -q -n 3 --dist=loadgroup

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/clang-format --dry-run --Werror $(C_FILES)
	$(BIN)/mypy
	$(BIN)/lint-imports

format: .venv/installed-dev
	$(BIN)/ruff format .
	$(BIN)/clang-format -i $(C_FILES)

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
	$(BIN)/pip install --quiet --no-compile --editable '.[cluster,serve,dev]'
	@touch $@ .venv/installed

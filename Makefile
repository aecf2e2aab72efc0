PYTHON ?= python3
BIN := .venv/bin
LOWEST ?= .venv-lowest
TESTS ?= -n auto --dist loadfile --no-loadscope-reorder

.PHONY: demo test lint zensical lowest install

demo: install
	$(BIN)/ewars demo demo

test: install
	$(BIN)/python -m pytest $(TESTS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

zensical: install
	$(BIN)/python -m pip install --quiet -e ".[zensical]"
	$(BIN)/python -m pytest -m zensical tests/app/test_zensical.py

# The tests, with every dependency at the lowest version that pyproject.toml allows.
lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	$(PYTHON) -P tests/support/lower_bounds.py > $(LOWEST)/constraints.txt
	$(LOWEST)/bin/python -m pip install --quiet --constraint $(LOWEST)/constraints.txt -e ".[dev,cluster]"
	$(LOWEST)/bin/python -m pytest $(TESTS)

install: .venv/installed

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -e ".[dev,cluster]"
	touch $@

PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint zensical install

demo: install
	$(BIN)/ewars demo demo

test: install
	$(BIN)/python -m pytest -n auto --dist loadfile --no-loadscope-reorder

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

zensical: install
	$(BIN)/python -m pip install --quiet -e ".[zensical]"
	$(BIN)/python -m pytest -m zensical tests/app/test_zensical.py

install: .venv/installed

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -e ".[dev,season,cluster]"
	touch $@

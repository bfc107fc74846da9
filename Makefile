PYTHON ?= python3
VENV ?= .venv
PORT ?= 8000
# For `make japan`: where JMA's files and the dataset go, and more options for `kijun fetch` and `kijun build`.
JMA ?= jma
DATASET ?= kijun-dataset
FETCH ?=
BUILD ?=

BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: serve japan quick test lint benchmark install install-dev

serve: install
	$(BIN)/kijun serve --port $(PORT)

# A fetch that lacks something says what, and exits with 1. What it did get is still worth building.
japan: install
	$(BIN)/kijun fetch "$(JMA)" $(FETCH) || test $$? = 1
	$(BIN)/kijun build "$(JMA)" -o "$(DATASET)" --keep-going --base http://127.0.0.1:$(PORT)/ $(BUILD)
	$(BIN)/kijun serve --dataset "$(DATASET)" --port $(PORT)

quick: install-dev
	$(BIN)/pytest -n auto --dist loadfile -m "not slow and not hypothesis"

test: install-dev
	$(BIN)/pytest -n auto --dist loadfile

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

benchmark: install-dev
	$(BIN)/python -m benchmarks $(ARGS)

install: $(VENV)/installed
install-dev: $(VENV)/installed-dev

$(VENV)/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Kijun needs Python 3.11 or later: make PYTHON=...")'
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable .
	@touch $@

$(VENV)/installed-dev: $(VENV)/installed
	$(INSTALL) --editable '.[test,peers]'
	@touch $@

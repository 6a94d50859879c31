PYTHON ?= python3
BIN := .venv/bin

# uv compiles nothing, and without bytecode each start of Prefect takes three times as long.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo install test lint docs constraints

demo: install
	$(BIN)/railcast demo demo

install: .venv/installed

test: .venv/installed-dev
	$(BIN)/pytest -n 3 --dist loadfile --no-loadscope-reorder

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: install
	$(BIN)/python docs/generate.py
	$(BIN)/python -m docs.generate_railmath

constraints: $(BIN)/uv
	$(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --all-extras \
		--no-header --no-annotate --output-file constraints.txt

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "railcast needs Python 3.11 or newer. Name one: make PYTHON=python3.11"; exit 1; }
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check uv

# uv is far quicker, but only pip knows a mirror that is set in pip.conf.
INSTALL = $(BIN)/uv pip install --quiet --python $(BIN)/python \
	-c constraints.txt -e '$(1)' || $(BIN)/pip install -c constraints.txt -e '$(1)'

.venv/installed: pyproject.toml constraints.txt | $(BIN)/uv
	$(call INSTALL,.)
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/uv
	$(call INSTALL,.[dev])
	@touch $@ .venv/installed

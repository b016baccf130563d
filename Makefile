PYTHON ?= python3
BIN := .venv/bin
PACKAGES := engine ingest cypher publish cli

.PHONY: install demo test lint format clean

install: .venv/installed

.venv/installed: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -e ".[dev]"
	touch $@

demo: install
	$(BIN)/kinband demo

test: install
	$(BIN)/pytest

# mypy and import-linter cannot follow an editable install's folder mapping, so links spell it out.
build/tree/kinband:
	mkdir -p $@
	for package in $(PACKAGES); do ln -s ../../../$$package $@/$$package; done

lint: install | build/tree/kinband
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy $(PACKAGES:%=-p kinband.%)
	PYTHONPATH=build/tree $(BIN)/lint-imports

format: install
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

clean:
	rm -rf .venv build dist *.egg-info

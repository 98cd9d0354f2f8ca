PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: figures notebooks test test-browser lab bench

figures: $(READY)  ## run every notebook and write figures/
	$(BIN)/python scripts/run_notebooks.py

notebooks: $(READY)  ## the same, and store the outputs in the notebooks
	$(BIN)/python scripts/run_notebooks.py --save

test: $(READY)  ## lint, types, tests, and the notebooks against their stored outputs
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/pytest -n auto --maxprocesses 4 -m "not browser"
	env -u MPLBACKEND RIBO_FIGURES="$(CURDIR)/build/figures" \
		$(BIN)/pytest -n auto --maxprocesses 4 --dist loadscope --nbval notebooks

test-browser: $(READY)  ## needs Chromium on the PATH; screenshots go to build/screenshots
	$(BIN)/pytest -m browser

lab: $(READY)
	$(BIN)/jupyter lab notebooks

bench: $(READY)  ## installs the peers in .peers/
	$(BIN)/python -m benchmarks

$(READY): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements.lock
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --editable .
	touch $@

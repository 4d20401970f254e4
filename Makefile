PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
READY := .venv/ready

.PHONY: demo test sweeps walks browsers lint bench accuracy docs

demo: $(READY)
	rm -rf demo
	$(BIN)/discmaker build sample_data/week1 -o demo --date 2026-01-07 \
		--title Sample --publisher "Example Patent Office" --recovery 20
	$(BIN)/discmaker build sample_data/week2 -o demo --date 2026-01-14

# Python is enough: a test that needs more is skipped, and says what.
test: $(READY) $(if $(shell command -v npm),node_modules/ready)
	$(BIN)/python -m pytest -n auto --dist worksteal

sweeps: $(READY)
	SWEEPS=whole $(BIN)/python -m pytest -n auto -rP --timeout 0 tests/test_sweeps.py \
		tests/rescue/test_sweeps.py tests/verifying/test_sweep.py

walks: $(READY)
	WALKS=long $(BIN)/python -m pytest -n auto --timeout 0 tests/web/test_walk.py

# WebKit needs a display.
browsers: $(READY)
	xvfb-run --auto-servernum $(BIN)/python -m pytest tests/web/other_browsers.py

lint: $(READY) node_modules/ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

bench: $(READY)
	$(BIN)/python -m benchmarks $(ONLY)

accuracy: $(READY)
	$(BIN)/python -m benchmarks.accuracy

docs: $(READY)
	$(BIN)/python docs/generate.py

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@

node_modules/ready: package.json
	npm install --silent --no-audit --no-fund
	touch $@

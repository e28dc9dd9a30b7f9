# Needs only Python 3.11+ and make, and npm for `lint` and `test`. Each target creates the environment that it lacks.
PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: demo test lint catalogue benchmark windows test-windows windows-lock

demo: .venv/installed
	$(BIN)/pignon make examples/kinematics.toml --roster examples/class.csv --seed demo --out build
	$(BIN)/pignon grade build examples/class-answers.csv --feedback
	$(BIN)/pignon make examples/kinematics.toml --copies 6 --seed demo --answer-sheets --out build/scanned
	$(BIN)/python -m pignon.handwriting.pile build/scanned
	$(BIN)/pignon scan build/scanned build/scanned/simulated-pile.pdf
	$(BIN)/pignon grade build/scanned --feedback
	@echo "The results are in build/: sheets.pdf, keys.pdf, marks.xlsx, report.html, feedback.pdf."
	@echo "To confirm the readings of the simulated pile: $(BIN)/pignon app build/scanned"

test: .venv/installed-test node_modules/installed
	$(BIN)/python -m pytest -n auto

lint: .venv/installed-lint node_modules/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	npm run --silent lint

catalogue: .venv/installed
	$(BIN)/pignon check --strict

benchmark: .venv/installed-benchmark
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.app
	$(BIN)/python -m benchmarks.scanning

# These two need Debian's packages, which docs/windows.md names.
windows: .venv/installed-windows
	$(BIN)/python -m windows.build $(if $(QUICK),--quick) \
		$(if $(PYTHON_ZIP),--python "$(PYTHON_ZIP)" --python-sha256 "$(PYTHON_SHA256)")

test-windows: .venv/installed-test windows
	xvfb-run --auto-servernum $(BIN)/python -m pytest -x -v -s tests/windows/under_wine.py

windows-lock: .venv/installed-windows-lock
	$(BIN)/python -m windows.inputs

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(PIP) --editable .
	@echo done > $@

.venv/installed-%: .venv/installed
	$(PIP) --editable ".[$*]"
	@echo done > $@

node_modules/installed: package-lock.json
	npm ci --silent --ignore-scripts --no-audit --no-fund
	@echo done > $@

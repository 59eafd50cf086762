PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
BENCHMARKS := $(basename $(notdir $(wildcard benchmarks/[a-z]*.py)))
# Many tests start a process, and each would compile the package again if bytecode is switched off.
PYTEST := $(BIN)/python -m compileall -q lpdash && \
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal
# A release that runs on Debian 12's Node 18.
OXLINT := npx --yes oxlint@1.16.0
PIN := uv pip compile --quiet --universal --python-version 3.11 --no-annotate \
	--custom-compile-command "make pins"

.PHONY: run test test-quick lint bench pins

run: $(VENV)/.to-run
	$(BIN)/python app.py

test: $(VENV)/.to-develop
	$(PYTEST)

test-quick: $(VENV)/.to-develop
	$(PYTEST) --ignore tests/browser

lint: $(VENV)/.to-develop
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(OXLINT) --deny-warnings

# A missed target fails the run, but only after every benchmark has had its turn.
bench: $(VENV)/.to-develop
	@missed=; for name in $(BENCHMARKS); do \
		printf '\n== %s\n' $$name; $(BIN)/python -m benchmarks.$$name || missed="$$missed $$name"; \
	done; [ -z "$$missed" ] || { echo "Failed or missed a target:$$missed"; exit 1; }

# Needs uv. Keeps the present versions where pyproject.toml allows; UPGRADE=1 takes the newest.
pins:
	$(PIN) $(if $(UPGRADE),--upgrade) pyproject.toml -o requirements.txt
	$(PIN) $(if $(UPGRADE),--upgrade) --group dev -c requirements.txt -o requirements-dev.txt

$(VENV)/.to-run: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "lpdash needs Python 3.11 or newer. Name one: make run PYTHON=python3.13"; exit 1; }
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check -r requirements.txt -e .
	@touch $@

$(VENV)/.to-develop: requirements-dev.txt $(VENV)/.to-run
	$(BIN)/pip install --quiet --disable-pip-version-check -r requirements-dev.txt
	@touch $@

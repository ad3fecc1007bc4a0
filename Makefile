PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
PYNTM := .venv/pyntm
LOADERS := .venv/loaders

.PHONY: demo test slow lab lab-guest lab-namespaces loaders lint golden bench pyntm

demo: $(INSTALLED)
	$(BIN)/tegen build inventories/abilene/inventory.yaml -o build/abilene

test: $(INSTALLED)
	$(BIN)/pytest -n 2 -m 'not lab and not slow'

# The tests that go through many seeded cases, states of a rollout, or processes.
slow: $(INSTALLED)
	$(BIN)/pytest -n 2 --dist worksteal -m 'slow and not lab'

# Sends packets through real FRR. The guest takes longest, so it runs beside the other tests.
lab: $(INSTALLED)
	$(MAKE) --jobs 2 --keep-going --output-sync lab-guest lab-namespaces

lab-guest: $(INSTALLED)
	.ci/guest/prepare
	$(BIN)/pytest tests/lab/test_guest.py

# Needs root. These tests mostly wait, so more of them run at once than there are cores.
lab-namespaces: $(INSTALLED)
	$(BIN)/pytest -n 3 --dist worksteal -m lab --ignore tests/lab/test_guest.py

# Runs the runbook's script and playbook with NAPALM and Ansible, against stand-ins for routers.
loaders: $(INSTALLED) $(LOADERS)/.installed
	TEGEN_LOADERS=$(abspath $(LOADERS))/bin/python $(BIN)/pytest -n 2 tests/loaders

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Rewrites the expected configs, error messages and the manual's output.
# Read the diff before you commit it.
golden: $(INSTALLED)
	TEGEN_UPDATE_GOLDEN=1 $(BIN)/pytest tests/test_golden.py tests/inventory/test_error_goldens.py
	TEGEN_UPDATE_GOLDEN=1 $(BIN)/pytest tests/change -k golden
	TEGEN_UPDATE_GOLDEN=1 $(BIN)/pytest tests/test_doc_output.py

# Prints the quality and speed tables, all of them even if a target is missed.
bench: $(INSTALLED) pyntm
	status=0; for name in quality replan day counters protection speed loop; do \
	  $(BIN)/python -m benchmarks.$$name || status=$$?; \
	done; exit $$status

# pyNTM pins networkx 3.1, so it cannot share tegen's environment.
pyntm: $(PYNTM)/.installed

$(PYNTM)/.installed:
	$(PYTHON) -m venv $(PYNTM)
	$(PYNTM)/bin/pip install --quiet --disable-pip-version-check pyNTM==5.0.0
	touch $@

$(LOADERS)/.installed: tests/loaders/requirements.txt
	$(PYTHON) -m venv $(LOADERS)
	$(LOADERS)/bin/pip install --quiet --disable-pip-version-check --no-compile -r $<
	touch $@

$(INSTALLED): pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	$(BIN)/python -m compileall -q tegen
	touch $@

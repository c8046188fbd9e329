PYTHON ?= python3
BIN := .venv/bin
KSWAP := $(BIN)/kswap
READY := .venv/ready
TEST_DATA := $(shell cat tests/tsplib-instances.txt)

.PHONY: setup quick test coverage mutants lint check docs reproduce reference studies bench

setup: $(READY)

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[cluster,parquet,tsplib95,dev]"
	touch $@

quick: $(READY)
	$(KSWAP) run configs/quick.yaml
	$(KSWAP) report results/quick

# Tests never download. Those whose data cannot be fetched first are skipped.
test: $(READY)
	-$(KSWAP) fetch $(TEST_DATA)
	$(BIN)/pytest --numprocesses 2

coverage: $(READY)
	$(BIN)/pytest --numprocesses 2 --quiet --cov

mutants: $(READY)
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[mutants]"
	$(BIN)/python -m experiments.mutants

lint: $(READY)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

# Always from nothing: runs kept from older code would pass for the new.
check: $(READY)
	rm -rf results/ci
	$(KSWAP) run configs/ci.yaml
	$(KSWAP) check results/ci
	-$(KSWAP) fetch $(TEST_DATA) >/dev/null
	$(BIN)/pytest --quiet tests/solver/test_quality.py

docs: $(READY)
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --conf-dir docs/site . docs/_build

reproduce: $(READY)
	$(KSWAP) run configs/table1.yaml --dry-run
	$(KSWAP) run configs/table1.yaml
	$(KSWAP) report results/table1

reference: $(READY)
	$(KSWAP) run configs/reference.yaml
	$(KSWAP) report results/reference

studies: $(READY)
	set -e; for config in configs/study-*.yaml; do \
	  name=$${config#configs/study-}; folder=results/studies/$${name%.yaml}; \
	  $(KSWAP) run $$config --out $$folder; $(KSWAP) report $$folder; \
	done

.venv-peers/ready: experiments/peers.txt
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/python -m pip install --quiet -r $< -e .
	touch $@

# Always from nothing, as for check, and on one worker, so that the solvers take turns.
bench: .venv-peers/ready
	.venv-peers/bin/python -m experiments.many
	.venv-peers/bin/python -m experiments.matrices
	set -e; for config in experiments/bench-*.yaml; do \
	  folder=results/$$(basename $$config .yaml); rm -rf $$folder; \
	  .venv-peers/bin/kswap run $$config --workers 1; .venv-peers/bin/kswap report $$folder; \
	done

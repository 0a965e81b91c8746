# The first Python on the path that Graphillion has wheels for.
PYTHON ?= $(shell for p in python3 python3.12 python3.11; do \
	$$p -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 12))' 2>/dev/null \
	&& echo $$p && break; done)
# The folder of benchmark inputs; see docs/benchmarks.md.
DATA ?= ../shared
FAULTS ?= 300

BIN := .venv/bin
INPUTS := pyproject.toml $(shell find shared/native -type f)
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: install demo run stack check test soak pins sanitize lint bench bench-fares bench-fleet bench-live clean

install: .venv/.installed

$(BIN)/python:
	@test -n "$(PYTHON)" || { echo "Konsai needs Python 3.11 or 3.12; name one with PYTHON=" >&2; exit 1; }
	$(PYTHON) -m venv .venv

.venv/.installed: $(INPUTS) | $(BIN)/python
	$(PIP) --editable .
	@touch $@

.venv/.dev: $(INPUTS) | $(BIN)/python
	$(PIP) --editable '.[dev]'
	@touch .venv/.installed $@

.venv/.bench: $(INPUTS) | $(BIN)/python
	$(PIP) --editable '.[dev,bench]'
	@touch .venv/.installed .venv/.dev $@

demo: install
	$(BIN)/konsai demo

run: install
	$(BIN)/konsai up --example --data .konsai/example

stack: install
	@tools/ensure.sh java mvn
	$(BIN)/python -m konsai_services.embedded.local_stack

check: lint
	$(BIN)/pytest --quiet --numprocesses 2 --dist loadgroup -m "not integration and not browser"

test: .venv/.dev
	@tools/ensure.sh java mvn openssl chromium
	$(BIN)/pytest --numprocesses 2 --dist loadgroup

soak: .venv/.dev
	@tools/ensure.sh java mvn
	$(BIN)/python -m tests.soak --faults $(FAULTS)

pins: .venv/.dev
	$(BIN)/python deploy/pin.py

sanitize: .venv/.dev
	@tools/ensure.sh cmake
	cmake -S shared/native -B build/sanitize -DKONSAI_SANITIZE=ON \
		-DPython_EXECUTABLE=$(abspath $(BIN)/python) \
		-Dnanobind_DIR=$$($(BIN)/python -m nanobind --cmake_dir) >/dev/null
	cmake --build build/sanitize --parallel 2 >/dev/null
	LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
		ASAN_OPTIONS=detect_leaks=0 $(BIN)/python -m tests.with_kernel build/sanitize \
		-q --capture=sys tests/kernel $(wildcard tests/fares/test_kernel*.py)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.dev
	$(BIN)/python -m benchmarks.decisions $(DATA)
	$(BIN)/python -m benchmarks.reports $(DATA)
	$(BIN)/python -m benchmarks.study

bench-fares: .venv/.dev
	$(BIN)/python -m benchmarks.fares

bench-fleet: .venv/.bench
	$(BIN)/python -m benchmarks.fleet $(DATA)

# For one bus, or another release: make bench-live LIVE='--on kafka --release REVISION'
bench-live: .venv/.dev
	@tools/ensure.sh java mvn
	$(BIN)/python -m benchmarks.live $(LIVE)

clean:
	rm -rf .venv build dist

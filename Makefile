# Each target does its own set-up, so any of them works on a fresh machine.

export PYTHON ?= python3
BIN := .venv/bin

# To compile all that pip installs takes longer than to install it, and little of it is ever used.
# So Python compiles a module when it first imports it, and must be allowed to keep the result.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo demo-ros test test-ros oldest lint bench system system-python

demo: .venv/has-base | system
	$(BIN)/gocos synth domains/logistics_league.pl --verify

test: .venv/has-dev | system
	$(BIN)/pytest -q -n auto --maxprocesses 4

# The examples, the manual and the executor, whose asyncio differs most between Pythons.
oldest: | .venv/has-dev system
	@scripts/oldest-python tests/project/test_examples.py tests/project/test_manual.py \
		tests/analysis/test_remarks.py tests/controller/test_executor*.py

# rclpy's wheels restart every Python that sees them, so they get an environment of their own.
demo-ros: .venv-ros/ready
	scripts/isolated .venv-ros/bin/python examples/ros_robot/demo.py

test-ros: .venv-ros/ready
	scripts/isolated .venv-ros/bin/python -m pytest -q tests/ros

.venv-ros/ready: pyproject.toml | system
	$(PYTHON) -m venv .venv-ros
	.venv-ros/bin/pip install -q -e ".[ros-test]"
	touch $@

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# make bench DATA=folder also times the public problems in that folder. PARTS chooses tables.
# PEERS names a Python that has up-fast-downward and up-aries, which need a newer protobuf than ours.
DATA :=
PEERS :=
PARTS :=
bench: .venv/has-base | system
	$(BIN)/python benchmarks/run.py $(if $(DATA),--data "$(DATA)") $(if $(PEERS),--peers "$(PEERS)") $(PARTS)

# These two are apart so that, under make -j, pip need not wait for Prolog.
system-python:
	@scripts/system-packages venv

system: | system-python
	@scripts/system-packages prolog $(if $(filter test,$(MAKECMDGOALS)),graphviz)

$(BIN)/pip: | system-python
	$(PYTHON) -m venv .venv

.PRECIOUS: $(BIN)/pip
.venv/has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q --no-compile -e ".$(if $(filter base,$*),,[$*])"
	$(BIN)/python -m compileall -q gocos_pl
	touch $@

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# uv is many times quicker than pip, but does not read pip's configuration. So pip installs where
# that names an index of its own, or where uv fails.
INSTALLER ?= $(if $(shell $(BIN)/pip config list | grep -E '\.(index-url|no-index)='),pip,uv)
wanted = -c constraints.txt -e '.$(if $(filter run,$*),,[$*])'
pip = $(BIN)/pip install --quiet --disable-pip-version-check --no-compile
install_by_pip = $(pip) $(wanted)
install_by_uv = $(pip) -c constraints.txt uv && $(BIN)/uv pip install --quiet --python $(BIN)/python $(wanted) \
	|| { echo "Trying pip instead, which takes a minute or two."; $(install_by_pip); }

.PHONY: run lab install-dev test test-quick test-install lint bench
.PRECIOUS: $(VENV)/.installed-%

run: $(VENV)/.installed-run
	$(BIN)/emscope $(ARGS)

lab: $(VENV)/.installed-lab
	$(BIN)/emscope course course
	$(BIN)/jupyter lab course/00-contents.ipynb $(ARGS)

install-dev: $(VENV)/.installed-dev

test: $(VENV)/.installed-dev
	$(BIN)/pytest -n 2 --dist worksteal $(ARGS)

test-quick: $(VENV)/.installed-dev
	$(BIN)/pytest -n 2 --dist worksteal -m 'not slow and not install' --ignore=tests/browser $(ARGS)

test-install: $(VENV)/.installed-dev
	$(BIN)/pytest -m install tests/browser/test_install.py

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.installed-bench
	$(BIN)/python benchmarks/run.py $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("emscope needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed-%: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing into $(VENV)."
	@$(install_by_$(INSTALLER))
	@touch $@

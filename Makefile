SAGE ?= $(shell command -v sage)
PYTHON ?= python3

# SageMath 10.9 has no `sage -python`, so it is asked where its Python is.
ASK_SAGE = $(SAGE) -python -c pass >/dev/null 2>&1 || $(SAGE) -c 'import sys; print(sys.executable)'
# Asking can take seconds, so it waits for the first use and is done once.
SAGE_PYTHON = $(eval SAGE_PYTHON := $(or $(shell $(ASK_SAGE)),$(SAGE) -python))$(SAGE_PYTHON)
# Runs a command with the Sage, the checkout and an up-to-date kernel.
RUN = $(if $(SAGE),$(SAGE_PYTHON) tools/environment.py,$(PYTHON) tools/environment.py --wheels)
LINT = $(RUN) --extra lint --kernel none
MAIN_JOB := -m sage_hn "y^8 + y + x^10 + x^3" --field 8 --at "(0:1:0)" --code 51
# Between them these reach every compiled module.
KERNEL_TESTS ?= $(addprefix tests/test_,$(addsuffix .py,kernel kernel_sizes threads modules elimination counts \
	gonality class_group decoding long_codes section_encoding list_decoding distance))

.PHONY: help run test test-long bench stress memcheck check-install docs notebook check-notebooks refresh-notebooks lint clean
# The targets share one environment.
.NOTPARALLEL:

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  %-18s %s\n", $$1, $$2 }' Makefile
	@echo
	@echo "They use SAGE=/path/to/sage, or the Sage on the path, and install nothing into it."
	@echo "Without one, or with an empty SAGE=, they install passagemath in .venv-sage (4 GB)."

run: ## Take the paper's curve from its equation to a decoded word
	$(RUN) python $(MAIN_JOB)

test: ## Run the tests and the examples in the documentation
	$(RUN) --extra test python -m pytest tests -m "not long"

test-long: ## Run the longer checks, which `make test` leaves out
	$(RUN) --extra test python -m pytest tests -m long

bench: ## Run the benchmarks; JOB=... chooses some
	$(RUN) python -m benchmarks $(JOB)

stress: ## Run 5,000 rounds of the stress test
	$(RUN) --extra test python -m tests.stress 5000

# With its default capture, pytest would swallow the sanitizer's report.
memcheck: ## Run the kernel's tests under AddressSanitizer
	$(RUN) --extra test --kernel sanitized python -m pytest --capture=sys -m "not long" $(KERNEL_TESTS)

check-install: ## Install from an sdist, a wheel and a git URL, and run the main job on each
	$(RUN) --kernel none python tools/check_install.py $(MAIN_JOB)

# -E, because Sphinx does not repeat the warnings of a page that it has cached.
docs: ## Build the manual in docs/_build
	$(RUN) --extra docs python -m sphinx -E -W --keep-going -b html docs docs/_build

notebook: ## Open the notebooks in Jupyter
	$(RUN) --extra notebook python -m notebook notebooks

check-notebooks: ## Execute every notebook
	$(RUN) --extra test python tools/run_notebooks.py

refresh-notebooks: ## Execute every notebook and store its outputs
	$(RUN) --extra test python tools/run_notebooks.py --store

lint: ## Check style, types and layers
	$(LINT) ruff check
	$(LINT) ruff format --check
	$(LINT) cython-lint $(shell find sage_hn tests benchmarks -name '*.pyx' -o -name '*.pxd' -o -name '*.pxi')
	$(LINT) python -m mypy sage_hn
	$(LINT) lint-imports

clean: ## Remove all that was built, except .venv-sage
	rm -rf build dist docs/_build *.egg-info .*_cache sage_hn/engine/kernel/*.so
	find sage_hn tests benchmarks tools -name __pycache__ -prune -exec rm -rf {} +

PYTHON ?= python3
BIN := .venv/bin
COMPILED := $(foreach header,$(shell find cpshift plugins -name '*.pxd'),$(header) $(header:.pxd=.py))

.PHONY: demo test test-uncompiled lint bench install clean

demo: install  ## plan a day of real flights
	$(BIN)/cpshift solve scenarios/ramp-day.json.gz -o demo-plan.json --time-limit 10

test: install
	$(BIN)/pytest $(ARGS)

# The kernel's tests and the small cases, on an install that was made without a compiler.
test-uncompiled: .venv/uncompiled
	PYTHONPATH=$< $(BIN)/pytest --build uncompiled tests/kernel tests/test_small_cases.py \
		-W 'ignore:cpshift is running uncompiled'

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install .venv/uncompiled
	$(BIN)/python tests/benchmarks/targets.py --uncompiled .venv/uncompiled $(ARGS)

install: .venv/built

.venv/installed: pyproject.toml setup.py
	$(PYTHON) -m venv .venv
	@echo "Installing and compiling; this takes a minute or two."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@ .venv/built

# A compiled module hides its source, so each change to one needs a new build.
.venv/built: .venv/installed $(COMPILED)
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@

.venv/uncompiled: .venv/installed $(shell find cpshift plugins -name '*.py')
	rm -rf $@ build/lib*
	CC=false $(BIN)/python -m pip install --quiet --disable-pip-version-check \
		--no-build-isolation --no-deps --target $@ .

clean:
	rm -rf .venv build *.egg-info
	find cpshift plugins -name '*.so' -delete

PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check
COMPILED := $(foreach header,$(shell find cpshift plugins -name '*.pxd'),$(header) $(header:.pxd=.py))

SOURCES := $(shell find cpshift plugins rules/cpshift_rules -name '*.py' -o -name '*.pxd')
UNCOMPILED_FROM ?= .

.PHONY: demo test test-uncompiled test-checked test-lowest test-install test-example-site lint docs bench install clean

demo: install  ## a week at a small station, from its schedule to duty sheets
	rm -rf demo && mkdir demo
	$(BIN)/cpshift tasks scenarios/small-station-flights.csv scenarios/small-station -o demo/week.xlsx
	$(BIN)/cpshift solve demo/week.xlsx --with-staff -o demo/plan.xlsx --report demo/report.html --time-limit 10
	$(BIN)/cpshift duty-sheets demo/week.xlsx demo/plan.xlsx -o demo/duties

test: install
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 $(ARGS)

# The tests of the kernel, of cpshift.cp and of the small cases, on an install that was made without a compiler.
test-uncompiled: .venv/uncompiled
	PYTHONPATH=$(abspath $<) $(BIN)/python tests/installed.py uncompiled
	PYTHONPATH=$< $(BIN)/pytest --build uncompiled tests/kernel tests/cp \
		tests/test_small_cases.py -W 'ignore:cpshift is running uncompiled'

# The property tests, on a wheel from the sdist in which every index and every sum is checked.
test-checked: .venv/checked
	PYTHONPATH=$(abspath $<) $(BIN)/python tests/installed.py compiled
	PYTHONPATH=$(abspath $<) $(BIN)/pytest --numprocesses auto --maxprocesses 4 --build checked \
		-m hypothesis --ignore tests/io $(ARGS)

# What uses each dependency, with every one at the least version that pyproject.toml allows.
LOWEST_TESTS := tests/mip tests/columns tests/demand tests/roster/test_rostering.py tests/model \
	tests/io tests/cli tests/report tests/testing tests/questions tests/compatibility
test-lowest: install .venv/lowest
	CPSHIFT_EXAMPLES=8 .venv/lowest/bin/python -m pytest $(LOWEST_TESTS) $(ARGS)

# A wheel, an sdist and a git URL, each into a new environment. It takes about ten minutes.
test-install: install
	rm -rf .venv/dist && $(BIN)/python -m build --outdir .venv/dist . >/dev/null
	for source in .venv/dist/*.whl .venv/dist/*.tar.gz git+file://$(CURDIR); do \
		$(PYTHON) -m venv --clear .venv/fresh && .venv/fresh/bin/pip install --quiet $$source && \
		.venv/fresh/bin/python tests/installed.py compiled || exit 1; \
	done

# A customer's package: its own tests, and then a solve that finds its rule by entry point.
test-example-site: install
	cd rules/example_site && ../../$(BIN)/pytest -q
	rm -rf .venv/site
	$(PIP) install --no-build-isolation --no-deps --target .venv/site rules/example_site
	rm -rf rules/example_site/build
	PYTHONPATH=.venv/site $(BIN)/cpshift solve scenarios/example-site.json -o .venv/site/plan.json
	PYTHONPATH=.venv/site $(BIN)/cpshift check scenarios/example-site.json .venv/site/plan.json

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The manual, as a site in build/site. Any warning, such as for a broken link, is an error.
docs: .venv/docs
	$(BIN)/mkdocs build --strict

bench: install .venv/uncompiled
	$(PIP) install --no-build-isolation --editable '.[bench]'
	$(BIN)/python tests/benchmarks/targets.py --uncompiled .venv/uncompiled $(ARGS)

install: .venv/tools
	@$(MAKE) --no-print-directory --silent --jobs 2 .venv/installed .venv/built
	@$(BIN)/python -m compileall -q cpshift plugins rules/cpshift_rules

.venv/tools:
	$(PYTHON) -m venv .venv
	@echo "Installing and compiling; this takes two or three minutes."
	$(PIP) install --upgrade 'Cython>=3.1,<4' 'setuptools>=77'
	touch $@

# Compiling is left to the next rule, which can run at the same time.
.venv/installed: .venv/tools pyproject.toml
	CC=false $(PIP) install --no-build-isolation --editable '.[dev]'
	touch $@

.venv/docs: pyproject.toml | install
	CC=false $(PIP) install --no-build-isolation --editable '.[docs]'
	touch $@

# A compiled module hides its source, so each change to one needs a new build.
.venv/built: .venv/tools setup.py $(COMPILED)
	$(BIN)/python setup.py --quiet build_ext --inplace >/dev/null
	touch $@

.venv/uncompiled: .venv/installed $(SOURCES)
	rm -rf $@ build/lib*
	CC=false $(PIP) install --no-build-isolation --no-deps --target $@ $(UNCOMPILED_FROM)

.venv/checked: .venv/installed $(SOURCES)
	rm -rf $@ .venv/dist
	$(BIN)/python -m build --no-isolation --sdist --outdir .venv/dist . >/dev/null
	CPSHIFT_BOUNDS_CHECKS=1 $(PIP) wheel --no-cache-dir --no-build-isolation --no-deps \
		--wheel-dir .venv/dist .venv/dist/*.tar.gz
	$(PIP) install --no-deps --target $@ .venv/dist/*.whl

# It uses the modules that `install` has compiled in place.
.venv/lowest: pyproject.toml tests/lowest_versions.py
	$(PYTHON) -m venv --clear $@
	$(PYTHON) tests/lowest_versions.py >$@/constraints.txt
	CC=false $@/bin/python -m pip --quiet --disable-pip-version-check install \
		--constraint $@/constraints.txt --editable '.[cluster]' \
		jsonschema ortools playwright psutil pytest pytest-xdist || { rm -rf $@; exit 1; }
	touch $@

clean:
	rm -rf .venv build *.egg-info
	find cpshift plugins -name '*.so' -delete

PYTHON ?= python3
BIN := .venv/bin

.PHONY: run deb test lint bench pi-bench soak pi-test clean

run: .venv/.run
	@$(BIN)/tlcmatrix run --greeting 'Hello from tlcmatrix'

deb:
	rm -f tlcmatrix_*.deb
	$(PYTHON) debian/build.py .

test: lint
	$(BIN)/pytest --numprocesses 2 --dist loadfile

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.dev
	$(BIN)/python bench/run.py

pi-bench: .venv/.dev
	$(BIN)/python bench/emulated_pi.py

soak: .venv/.dev
	$(BIN)/python tests/soak/run.py

pi-test: .venv/.dev
	$(BIN)/pytest tests/pi $(PI_TESTS)

clean:
	rm -rf .venv build dist *.egg-info *.deb

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/pip
	@echo "Installing into .venv; this takes a minute the first time."
	$(BIN)/pip install --quiet --editable '.[languages]'
	@touch $@

# mypy finds a package by its folder's name, so it gets a link called tlcmatrix.
.venv/.dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	mkdir -p .venv/typecheck && ln -sfn ../.. .venv/typecheck/tlcmatrix
	@touch $@ .venv/.run

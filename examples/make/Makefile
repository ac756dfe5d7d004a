# `make run` expands the project that decase.toml describes, and runs the result.

DECASE ?= decase
SCHEME ?= chezscheme --script

# Running every time is safe and quick: decase touches only the outputs that change.
all:
	$(DECASE) --project --prune

run: all
	cd build && $(SCHEME) main.scm

clean:
	rm -rf build

.PHONY: all run clean

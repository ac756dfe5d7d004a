# `make run` expands src/ into build/ and runs the result. Only what changed is expanded again.

DECASE ?= decase
SCHEME ?= chezscheme --script

EXPANSIONS := $(patsubst src/%,build/%,$(wildcard src/*.scm))
STAMPS := $(EXPANSIONS:=.stamp)

all: $(STAMPS)

# decase leaves an unchanged output alone, time and all, so a stamp records the run.
build/%.stamp: src/% src/matchers.scm
	$(DECASE) $< --with src/matchers.scm --keep-lines -o build/$*
	@touch $@

run: all
	cd build && $(SCHEME) main.scm

clean:
	rm -rf build

.PHONY: all run clean

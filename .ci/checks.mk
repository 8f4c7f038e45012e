# The checks of .ci/run, and what each waits for. pytest and then .ci/package are the longest chain
# and mostly use one core, so the others give way to them.
checks := pytest android sanitize package lint pocketfft compat

.PHONY: all install dev-tools $(checks)
.SILENT:
unexport MAKEFLAGS MFLAGS MAKELEVEL # the builds inside the checks choose their own number of jobs
SHELL := bash

# $(call run,COMMAND) gives a log its heading and its time, and adds a failure to the file $(FAILED).
run = printf '\n==== %s\n' $@; TIMEFORMAT='==== $@ took %0R s, with %0U s of CPU'; \
    time ($(1)) || { echo $@ >>"$(FAILED)"; false; }

all: $(checks)

# These two are the README's test command. The development tools wait, so that it runs without them.
install:
	$(call run,python3 -m venv .venv && .venv/bin/pip install -q ".[test]")
pytest: install
	$(call run,.venv/bin/pytest)
dev-tools: pytest # by its name, pip finds the package installed and does not build it again
	$(call run,"$(PYTHON)" -m pip install -q "hdrfuse[dev]")

android: install
	$(call run,nice android/check)
package: dev-tools
	$(call run,.ci/package)
lint: dev-tools
compat: install
pocketfft: pytest # it copies the folders in which pytest leaves its caches
sanitize lint pocketfft compat:
	$(call run,nice .ci/$@)

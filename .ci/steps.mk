# What each step needs. The longest chain comes first, so that it starts first.
STEPS = sanitized-tests tests sanitized-build wheel sdist environment debian dependencies \
	install free-threaded aarch64-tests aarch64-build emulated lint types docs workflows

.PHONY: all $(STEPS)
all: $(STEPS)

sdist dependencies: environment
wheel sanitized-build free-threaded: sdist
aarch64-build: sdist debian
aarch64-tests: aarch64-build
sanitized-tests: sanitized-build dependencies debian
install: wheel dependencies
tests: install debian
types docs: install
emulated: wheel aarch64-build
lint workflows: dependencies

# The sanitized tests take longest, and use one core. The steps that they do not wait for give way.
FIRST = environment dependencies debian sdist sanitized-build sanitized-tests

$(STEPS):
	echo "==== $@"; start=$$(date +%s); \
	$(if $(filter $@,$(FIRST)),,nice) bash .ci/$@ 2>&1 && \
	echo "==== $@ passed, in $$(($$(date +%s) - start)) s"

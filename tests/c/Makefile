# Builds the C layer and its test programs, without Python:
#
#     make -f tests/c/Makefile [OUT=folder] [CC=compiler] [CFLAGS=flags] [digests | fuzz]
#
# Run it from the top of the repository, with one OUT for each compiler and set of flags.

OUT = build/c/native
CFLAGS = -O2
GENERATED = $(OUT)/generated
ifneq ($(shell python3 tools/generate.py $(GENERATED) && echo done),done)
$(error tools/generate.py failed)
endif
WARNINGS = -Wall -Wextra -pedantic -Wshadow -Wconversion -Wdouble-promotion -Werror
COMPILE = $(CC) -std=c99 -ffp-contract=off -fno-math-errno -Icsrc -I$(GENERATED) -I$(GENERATED)/include $(WARNINGS) $(CFLAGS)

SOURCES = $(wildcard csrc/batch/*.c csrc/batch/paths/*.c csrc/curves/*.c csrc/fits/*.c csrc/robots/*.c csrc/sequences/*.c csrc/solver/*.c)
# Point this at the objects of another build, such as a wheel's, to test those.
OBJECTS = $(OUT)
LIBRARY = $(SOURCES:%.c=$(OBJECTS)/%.o)
HARNESS = $(addprefix $(OUT)/tests/c/,arrays.o batches.o samples.o solver_trials.o trials.o)
# The capsule's header needs Python's, which the cross builds of digests do not have.
PUBLIC = $(OUT)/tests/c/public.o $(OUT)/csrc/public/table.o
PYTHON_HEADERS = $(shell python3 -c 'import sysconfig; print(sysconfig.get_path("include"))')

.PHONY: digests fuzz solver_fuzz syntax
digests: $(OUT)/digests$(EXE)
fuzz solver_fuzz: %: $(OUT)/%$(EXE)

$(OUT)/fuzz$(EXE): $(PUBLIC)
$(PUBLIC) syntax: COMPILE += -isystem $(PYTHON_HEADERS)

syntax:
	$(COMPILE) -fsyntax-only $(SOURCES) $(wildcard csrc/frames/*.c csrc/public/*.c csrc/tf/*.h examples/capsule/*.c tests/c/*.c)

$(OUT)/digests$(EXE) $(OUT)/fuzz$(EXE) $(OUT)/solver_fuzz$(EXE): $(OUT)/%$(EXE): $(OUT)/tests/c/%.o $(HARNESS) $(LIBRARY)
	$(CC) $(CFLAGS) $(LDFLAGS) -pthread $^ -lm $(LDLIBS) -o $@

# The trials of the frames make allocations fail, which needs a linker that has --wrap.
FRAMES = $(patsubst %.c,$(OUT)/%.o,$(wildcard csrc/frames/*.c) tests/c/frame_trials.c tests/c/samples.c)
.PHONY: frames frames_fuzz
frames frames_fuzz: %: $(OUT)/%$(EXE)
$(OUT)/frames$(EXE) $(OUT)/frames_fuzz$(EXE): $(OUT)/%$(EXE): $(OUT)/tests/c/%.o $(FRAMES) $(LIBRARY)
	$(CC) $(CFLAGS) $(LDFLAGS) -pthread -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc $^ -lm $(LDLIBS) -o $@

$(OUT)/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) -MMD -MP -c $< -o $@

-include $(wildcard $(OUT)/*/*/*.d $(OUT)/*/*/*/*.d)

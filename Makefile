# `make` builds build/fdsc and installs nothing. docs/installing.md lists the other targets.

BUILD ?= build
PREFIX ?= /usr/local
JOBS ?= $(shell nproc)
VERSION := $(shell sed -n 's/.*FDSC_VERSION "\(.*\)"/\1/p' compiler/commands/table.h)

# Debian's and Ubuntu's names. Python's packages are in tests/requirements.txt.
BUILD_PACKAGES := gcc libc6-dev flex bison libflint-dev libutf8proc-dev liblapack-dev
RUN_PACKAGES := clang libomp-dev gnuplot-nox
TEST_PACKAGES := check pkg-config libclang-rt-dev python3-venv dpkg-dev groff-base git
LINT_PACKAGES := clang-format clang-tidy shellcheck
MPI_PACKAGES := mpi-default-dev mpi-default-bin libhypre-dev
BENCH_PACKAGES := $(MPI_PACKAGES) g++ python3-dev python3-venv

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 \
            -Wno-format-nonliteral -Wundef
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all
COMPILER_FLAGS := -std=c11 -D_GNU_SOURCE -Icompiler -I$(BUILD)/compiler
RUNTIME_FLAGS := -std=c11 -D_GNU_SOURCE -Iruntime
LIBS := -llapack -lflint -lmpfr -lgmp -lutf8proc -lm -pthread

COMPILER_SOURCES := $(wildcard compiler/*/*.c)
MPI_SOURCES := $(wildcard runtime/ranks/*.c runtime/hypre/*.c)
RUNTIME_SOURCES := $(filter-out $(MPI_SOURCES),$(wildcard runtime/*/*.c))
GRAMMAR_SOURCES := $(patsubst %.y,$(BUILD)/%.c,$(wildcard compiler/syntax/*.y)) \
                   $(patsubst %.l,$(BUILD)/%.c,$(wildcard compiler/syntax/*.l))
EMBEDDED_SOURCES := $(BUILD)/compiler/embedded_runtime.c $(BUILD)/compiler/embedded_schemes.c \
                    $(BUILD)/compiler/embedded_objects.c
PREBUILT_PARTS := engine lines tridiagonal shell data
# The analysis reads the arrays of `load` with the solver's own readers.
READER_SOURCES := $(wildcard runtime/data/*.c) runtime/engine/error.c
COMPILER_OBJECTS := $(COMPILER_SOURCES:%.c=$(BUILD)/%.o) $(GRAMMAR_SOURCES:.c=.o) \
                    $(EMBEDDED_SOURCES:.c=.o) $(READER_SOURCES:%.c=$(BUILD)/readers/%.o)
RUNTIME_OBJECTS := $(RUNTIME_SOURCES:%.c=$(BUILD)/%.o)
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))

.PHONY: all setup demo test test-programs sanitized unit lint format install uninstall dist deb clean
.SECONDARY:
.DELETE_ON_ERROR:
.SUFFIXES:

# In `make -j setup test`, nothing may start before the packages are there.
ifneq ($(filter setup,$(MAKECMDGOALS)),)
.NOTPARALLEL:
endif

all: $(BUILD)/fdsc

setup:
	@sh tools/setup.sh $(BUILD_PACKAGES) $(RUN_PACKAGES) $(TEST_PACKAGES) $(MPI_PACKAGES) \
	    $(LINT_PACKAGES)

# A make of its own, so that it uses every core even after `setup`.
IN_PARALLEL = --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS))

demo:
	@$(MAKE) $(IN_PARALLEL) -s all
	$(BUILD)/fdsc run schemes/diffusion/peaceman_rachford.fds

clean:
	rm -rf $(BUILD)

# The compiler

$(BUILD)/fdsc: $(BUILD)/compiler/main.o $(BUILD)/compiler.a
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

$(BUILD)/compiler.a: $(COMPILER_OBJECTS)
	rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/%.c $(BUILD)/%.h: %.y
	@mkdir -p $(@D)
	bison -Wall -d -o $(BUILD)/$*.c $<

$(BUILD)/%.c $(BUILD)/%.h: %.l
	@mkdir -p $(@D)
	flex --header-file=$(BUILD)/$*.h -o $(BUILD)/$*.c $<

# The folders are prerequisites too, so that a file's removal is noticed.
embed = sh tools/embed.sh $(basename $(@F)) $(sort $(filter $(1),$^)) >$@

$(BUILD)/compiler/embedded_runtime.c: tools/embed.sh $(wildcard runtime/ runtime/* runtime/*/*)
	@mkdir -p $(@D)
	@$(call embed,%.c %.h %.inc)
	@hash=$$(sha256sum <$@) && echo "const char runtime_hash[] = \"$$hash\";" >>$@

$(BUILD)/compiler/embedded_schemes.c: tools/embed.sh $(wildcard schemes/ schemes/*/ schemes/*/*.fds)
	@mkdir -p $(@D)
	@$(call embed,%.fds)

$(BUILD)/compiler/embedded_objects.c: tools/embed.sh $(PREBUILT_PARTS:%=$(BUILD)/prebuilt/%.o)
	@mkdir -p $(@D)
	@$(call embed,%.o)

# These go into solvers, so they take none of CFLAGS. Without OpenMP they are left empty, and unused.
$(BUILD)/prebuilt/%.o: $(wildcard runtime/*.h runtime/*/*)
	@mkdir -p $(@D)
	printf '#include "%s"\n' $(wildcard runtime/$*/*.c) | \
	    $(CC) $(RUNTIME_FLAGS) -I. -O2 -fPIE -fopenmp -fno-math-errno -x c -c - -o $@ || : >$@

$(BUILD)/compiler/%.o: compiler/%.c | $(GRAMMAR_SOURCES)
	@mkdir -p $(@D)
	$(CC) $(COMPILER_FLAGS) $(WARNINGS) $(CFLAGS) -MMD -c $< -o $@

$(BUILD)/compiler/%.o: $(BUILD)/compiler/%.c | $(GRAMMAR_SOURCES)
	$(CC) $(COMPILER_FLAGS) $(CFLAGS) -MMD -c $< -o $@

$(BUILD)/compiler/analysis/loaded.o: COMPILER_FLAGS += -Iruntime

$(BUILD)/readers/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(RUNTIME_FLAGS) $(WARNINGS) $(CFLAGS) -MMD -c $< -o $@

# Tests

$(BUILD)/runtime.a: $(RUNTIME_OBJECTS)
	rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/runtime/%.o: runtime/%.c
	@mkdir -p $(@D)
	$(CC) $(RUNTIME_FLAGS) $(WARNINGS) $(CFLAGS) -fopenmp -MMD -c $< -o $@

# Each tests/unit/test_*.c is a Check program; the other files there are their helpers.
$(BUILD)/tests/unit/%: tests/unit/%.c $(BUILD)/compiler.a $(BUILD)/runtime.a
	@mkdir -p $(@D)
	$(CC) $(COMPILER_FLAGS) -Iruntime $(CFLAGS) -fopenmp -MMD $(filter %.c %.a,$^) \
	    $(shell pkg-config --cflags --libs check) $(LIBS) -o $@

unit: $(UNIT_TESTS)
	@for suite in $^; do $$suite || exit 1; done

test-programs: $(BUILD)/fdsc $(UNIT_TESTS)

sanitized:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/sanitized CFLAGS='-Og -g1 $(SANITIZERS)' test-programs

# The Python tools live in a virtual environment, unless PYTHON names an interpreter that has them.
VENV := $(BUILD)/venv
PYTHON ?= $(VENV)/bin/python
PYTHON_TOOLS := $(if $(filter $(VENV)/%,$(PYTHON)),$(VENV)/requirements.txt)

$(VENV)/requirements.txt: tests/requirements.txt
	@echo "Installing the Python tools for tests and lint into $(VENV)"
	python3 -m venv --clear $(VENV)
	$(VENV)/bin/python -m pip install --quiet --no-compile --disable-pip-version-check -r $<
	cp $< $@

test:
	@$(MAKE) $(IN_PARALLEL) -s $(PYTHON_TOOLS) test-programs sanitized
	FDSC=$(BUILD)/fdsc $(PYTHON) -m pytest -q -n $(JOBS) --dist worksteal $(TESTS)

# Fuzzing. Each tests/fuzz/NAME.c is a libFuzzer target, and starts from tests/fuzz/seeds/NAME.

FUZZ_TARGETS ?= $(basename $(notdir $(wildcard tests/fuzz/*.c)))
FUZZ_SECONDS ?= 60
FUZZ_FLAGS ?= -max_len=4096 -timeout=20 -rss_limit_mb=2048
FUZZ_SEEDS_front_end := $(wildcard tests/cases schemes) -dict=tests/fuzz/front_end.dict

$(BUILD)/tests/fuzz/%: tests/fuzz/%.c $(BUILD)/compiler.a $(BUILD)/runtime.a
	@mkdir -p $(@D)
	$(CC) $(COMPILER_FLAGS) -Iruntime $(CFLAGS) -fsanitize=fuzzer -fopenmp -MMD \
	    $(filter %.c %.a,$^) $(LIBS) -o $@

.PHONY: fuzz fuzz-programs
fuzz-programs:
	@$(MAKE) $(IN_PARALLEL) -s BUILD=$(BUILD)/fuzz CC=clang \
	    CFLAGS='-O1 -g $(SANITIZERS) -fsanitize=fuzzer-no-link' \
	    $(FUZZ_TARGETS:%=$(BUILD)/fuzz/tests/fuzz/%)

fuzz: $(FUZZ_TARGETS:%=fuzz-run-%)

# The stack is as large as the one that fdsc gives itself.
fuzz-run-%: fuzz-programs
	@mkdir -p $(BUILD)/fuzz/corpus/$*
	ulimit -s 524288; $(BUILD)/fuzz/tests/fuzz/$* $(FUZZ_FLAGS) -max_total_time=$(FUZZ_SECONDS) \
	    -artifact_prefix=$(BUILD)/fuzz/$*- $(BUILD)/fuzz/corpus/$* \
	    $(wildcard tests/fuzz/seeds/$*) $(FUZZ_SEEDS_$*)

# Benchmarks: make bench [ONLY=adi2d,heat2d] [ROUNDS=3] [PEERS=no] [SMOKE=yes]

BENCH := $(BUILD)/bench
BENCH_FLAGS := -std=gnu11 -D_GNU_SOURCE -O3 -march=native $(WARNINGS)
BENCH_PEERS := $(if $(filter no,$(PEERS)),,$(BENCH)/venv/requirements.txt $(BENCH)/hypre_poisson)

$(BENCH)/yardstick: tests/bench/yardstick.c
	@mkdir -p $(@D)
	$(CC) $(BENCH_FLAGS) -fopenmp $< -llapack -lm -o $@

$(BENCH)/hypre_poisson: tests/bench/hypre_poisson.c
	@mkdir -p $(@D)
	mpicc $(BENCH_FLAGS) -isystem /usr/include/hypre $< -lHYPRE -lm -o $@

$(BENCH)/venv/requirements.txt: tests/bench/requirements.txt
	@echo "Installing Devito and pystencils into $(@D)"
	python3 -m venv --clear $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check -r $<
	cp $< $@

.PHONY: bench
bench:
	@sh tools/setup.sh $(if $(BENCH_PEERS),$(BENCH_PACKAGES),liblapack-dev $(MPI_PACKAGES)) >&2
	@$(MAKE) $(IN_PARALLEL) -s all $(BENCH)/yardstick $(BENCH_PEERS) >&2
	@python3 -B tests/bench/bench.py --fdsc $(BUILD)/fdsc --programs $(BENCH) \
	    $(if $(BENCH_PEERS),--peers $(BENCH)/venv/bin/python) $(if $(ONLY),--only '$(ONLY)') \
	    $(if $(ROUNDS),--rounds $(ROUNDS)) $(if $(filter yes,$(SMOKE)),--smoke)

# Lint

FOLDERS_OF_CODE := $(wildcard compiler runtime tests tools examples packaging)
C_FILES = $(sort $(shell find $(FOLDERS_OF_CODE) -name '*.[ch]'))
SHELL_FILES = .ci/run $(wildcard tools/*.sh packaging/*.sh packaging/*.bash)
TYPED_PYTHON = $(shell find $(filter-out tests,$(FOLDERS_OF_CODE)) tests/bench -name '*.py')
LINTED := $(patsubst %.c,$(BUILD)/lint/%.ok,$(wildcard compiler/*.c tests/*/*.c) \
                                            $(COMPILER_SOURCES) $(RUNTIME_SOURCES) $(MPI_SOURCES))
MPI_HEADERS = $(patsubst -I%,-isystem %,$(filter -I%,$(shell mpicc -show) -I/usr/include/hypre))

$(BUILD)/lint/%.ok: LINT_FLAGS = $(COMPILER_FLAGS) -Iruntime -fopenmp $(WARNINGS) -Werror
$(patsubst %.c,$(BUILD)/lint/%.ok,$(MPI_SOURCES) tests/bench/hypre_poisson.c): WARNINGS += $(MPI_HEADERS)
$(BUILD)/lint/%.ok: %.c .clang-tidy | $(GRAMMAR_SOURCES)
	@mkdir -p $(@D)
	$(CC) $(LINT_FLAGS) -fsyntax-only -MMD -MF $(@:.ok=.d) -MT $@ $<
	clang-tidy --quiet $< -- $(LINT_FLAGS) -fno-caret-diagnostics
	@touch $@

.PHONY: lint-c
lint-c: $(LINTED)
	clang-format --dry-run -Werror $(C_FILES)

lint:
	@$(MAKE) $(IN_PARALLEL) -s -k $(PYTHON_TOOLS) lint-c
	$(PYTHON) -m ruff check --quiet .
	$(PYTHON) -m ruff format --quiet --check .
	$(if $(TYPED_PYTHON),$(PYTHON) -m mypy $(TYPED_PYTHON))
	shellcheck $(SHELL_FILES)

format: $(PYTHON_TOOLS)
	@clang-format -i $(C_FILES)
	$(PYTHON) -m ruff format --quiet .

# Installing

export PREFIX DESTDIR

$(BUILD)/fdsc.1: packaging/manual.sh packaging/fdsc.1.in $(BUILD)/fdsc
	sh packaging/manual.sh $(BUILD)/fdsc >$@

install: $(BUILD)/fdsc $(BUILD)/fdsc.1
	@sh packaging/install.sh install $(BUILD)

uninstall:
	@sh packaging/install.sh uninstall $(BUILD)

deb: $(BUILD)/fdsc $(BUILD)/fdsc.1
	@sh packaging/deb.sh $(BUILD) $(VERSION)

SOURCE_TREE := Makefile pyproject.toml .ci .clang-format .clang-tidy .gitignore .gitattributes \
               $(FOLDERS_OF_CODE) \
               $(wildcard *.md LICENSE* docs editors generated schemes)

dist:
	@mkdir -p $(BUILD)
	@tar --create --gzip --sort=name --owner=0 --group=0 --numeric-owner --exclude=__pycache__ \
	    --transform='s,^,fdsc-$(VERSION)/,S' --file=$(BUILD)/fdsc-$(VERSION).tar.gz $(SOURCE_TREE)
	@echo "wrote $(BUILD)/fdsc-$(VERSION).tar.gz"

-include $(wildcard $(BUILD)/compiler/*.d $(BUILD)/compiler/*/*.d $(BUILD)/runtime/*/*.d \
                    $(BUILD)/tests/*/*.d $(LINTED:.ok=.d))

# `make` builds build/fdsc. See README.md for the other targets.

BUILD ?= build
CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 \
            -Wno-format-nonliteral -Wundef
COMPILER_FLAGS := -std=c11 -D_GNU_SOURCE -Icompiler -I$(BUILD)/compiler
RUNTIME_FLAGS := -std=c11 -D_GNU_SOURCE -Iruntime
LIBS := -lflint -lmpfr -lgmp -lutf8proc -lm -pthread

COMPILER_SOURCES := $(wildcard compiler/*/*.c)
RUNTIME_SOURCES := $(wildcard runtime/*/*.c)
GRAMMAR_SOURCES := $(patsubst %.y,$(BUILD)/%.c,$(wildcard compiler/syntax/*.y)) \
                   $(patsubst %.l,$(BUILD)/%.c,$(wildcard compiler/syntax/*.l))
EMBEDDED_SOURCES := $(BUILD)/compiler/embedded_runtime.c $(BUILD)/compiler/embedded_schemes.c
COMPILER_OBJECTS := $(COMPILER_SOURCES:%.c=$(BUILD)/%.o) $(GRAMMAR_SOURCES:.c=.o) \
                    $(EMBEDDED_SOURCES:.c=.o)
RUNTIME_OBJECTS := $(RUNTIME_SOURCES:%.c=$(BUILD)/%.o)
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))

.PHONY: all unit clean
.SECONDARY:
.DELETE_ON_ERROR:
.SUFFIXES:

all: $(BUILD)/fdsc

$(BUILD)/fdsc: $(BUILD)/compiler/main.o $(BUILD)/compiler.a
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

$(BUILD)/compiler.a: $(COMPILER_OBJECTS)
	rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/runtime.a: $(RUNTIME_OBJECTS)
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

$(BUILD)/compiler/embedded_schemes.c: tools/embed.sh $(wildcard schemes/ schemes/*/ schemes/*/*.fds)
	@mkdir -p $(@D)
	@$(call embed,%.fds)

$(BUILD)/compiler/%.o: compiler/%.c | $(GRAMMAR_SOURCES)
	@mkdir -p $(@D)
	$(CC) $(COMPILER_FLAGS) $(WARNINGS) $(CFLAGS) -MMD -c $< -o $@

$(BUILD)/compiler/%.o: $(BUILD)/compiler/%.c | $(GRAMMAR_SOURCES)
	$(CC) $(COMPILER_FLAGS) $(CFLAGS) -MMD -c $< -o $@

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

clean:
	rm -rf $(BUILD)

-include $(wildcard $(BUILD)/compiler/*.d $(BUILD)/*/*/*.d)

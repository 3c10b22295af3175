# `make` builds two_schemes, and heat/libheat.so for from_python.py.

FDSC ?= fdsc
# The host links with the compiler that built the libraries, since each has its own OpenMP.
ifeq ($(origin CC),default)
CC := $(if $(shell command -v clang),clang,cc)
endif

two_schemes: two_schemes.c heat/libheat.a wave/libwave.a
	$(CC) $(CFLAGS) -Iheat -Iwave $^ -fopenmp -lm -o $@

heat/libheat.a: heat.fds
wave/libwave.a: wave.fds
%.a:
	$(FDSC) emit --library $(@D).fds -o $(@D)
	$(MAKE) -C $(@D) CC="$(CC)"

.PHONY: clean
clean:
	rm -rf two_schemes heat wave

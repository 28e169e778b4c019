# make bench-kernel times the interval kernels against each other, MPFI and bare SLEEF.

BENCH_KERNEL_OBJECTS = $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/bench/*.c) tests/support/random.c)

$(BUILD)/bench-kernel: $(BENCH_KERNEL_OBJECTS) $(BUILD)/internal.a
	@$(COMPILE) $(LDFLAGS) $^ $(COMMAND_LIBS) -o $@

.PHONY: bench-kernel
bench-kernel:
	@$(INSTALL_PACKAGES) build
	@$(MAKE) $(IN_PARALLEL) --quiet $(BUILD)/bench-kernel
	@$(BUILD)/bench-kernel

# make builds build/certmin. Each part of the tree adds its own targets in a *.mk beside it.

BUILD ?= build
CFLAGS ?= -O2 -g
WARNINGS = -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes
# These come last, so that nothing in CFLAGS can make the arithmetic unsound.
SOUND = -ffp-contract=off -fno-math-errno
COMPILE = $(CC) -std=gnu11 -D_GNU_SOURCE -Iinclude -Isrc $(CPPFLAGS) $(WARNINGS) $(CFLAGS) \
          $(SOUND) -fPIC -fvisibility=hidden -pthread

LIBRARY_FOLDERS = base interval expr formats search decompose api
LIBRARY_SOURCES := $(wildcard $(LIBRARY_FOLDERS:%=src/%/*.c) $(LIBRARY_FOLDERS:%=src/%/*/*.c))
COMMAND_SOURCES := $(filter-out $(LIBRARY_SOURCES),$(wildcard src/*/*.c src/*/*/*.c))
LIBRARY_LIBS = -lsleef -lgsl -lgslcblas -lmpfr -lm -pthread
COMMAND_LIBS = -lsqlite3 -lmpfi -linih -lamplsolver -lcjson $(LIBRARY_LIBS)

ifneq ($(filter x86_64%,$(shell $(CC) -dumpmachine)),)
  ISA_kernel_scalar = -mfma -fno-tree-vectorize
  ISA_kernel_avx2 = -mavx2 -mfma
  ISA_kernel_avx512 = -mavx512f -mavx512dq -mfma
else
  LIBRARY_SOURCES := $(filter-out src/interval/kernel_avx%,$(LIBRARY_SOURCES))
endif

LIBRARY_OBJECTS = $(LIBRARY_SOURCES:%.c=$(BUILD)/%.o)
COMMAND_OBJECTS = $(COMMAND_SOURCES:%.c=$(BUILD)/%.o)

.PHONY: all clean
.DELETE_ON_ERROR:
all: $(BUILD)/certmin

# The last line of the recipe makes an object depend on the files that it EMBEDs.
$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	@echo "  CC $<"
	@$(COMPILE) $(ISA_$(notdir $*)) -MMD -MP -c $< -o $@
	@sed -n 's|^EMBED(.*"\(.*\)").*|$@: \1\n\1:|p' $< >>$(@:.o=.d)

# Everything but main, for the command, the tests and the benchmarks.
$(BUILD)/internal.a: $(filter-out %/cli/main.o,$(LIBRARY_OBJECTS) $(COMMAND_OBJECTS))
	@rm -f $@
	@$(AR) rcs $@ $^

$(BUILD)/certmin: $(BUILD)/src/cli/main.o $(BUILD)/internal.a
	@echo "  LD $@"
	@$(COMPILE) $(LDFLAGS) $^ $(COMMAND_LIBS) -o $@

# Each tests/FOLDER/test_NAME.c is a cmocka program, linked with the helpers in tests/support/.
TEST_SUPPORT = $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/support/*.c))
TEST_PROGRAMS = $(patsubst %.c,$(BUILD)/%,$(wildcard tests/*/test_*.c))
$(BUILD)/tests/%.o: CPPFLAGS += -Itests -DBUILD_FOLDER='"$(BUILD)"'
$(TEST_PROGRAMS): %: %.o $(TEST_SUPPORT) $(BUILD)/internal.a
	@$(COMPILE) $(LDFLAGS) $^ -lcmocka $(COMMAND_LIBS) -o $@

clean:
	rm -rf $(BUILD)

include $(wildcard */*.mk)
-include $(wildcard $(BUILD)/*/*/*.d $(BUILD)/*/*/*/*.d)

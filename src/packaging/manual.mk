# The parts of the manual that come from the tables of options and counters. After changing one of
# those, run `make docs`.

CC_FOR_BUILD ?= cc

$(BUILD)/fill_tables: src/packaging/fill_tables.c src/search/option_table.h src/search/counters.h
	@mkdir -p $(@D)
	@$(if $(shell command -v $(CC_FOR_BUILD)),$(CC_FOR_BUILD),$(CC)) $(LANGUAGE) $(WARNINGS) $< -o $@

$(BUILD)/certmin.1: src/packaging/certmin.1.in $(BUILD)/fill_tables include/certmin/certmin.h
	@sed 's/@VERSION@/$(VERSION)/' $< | $(BUILD)/fill_tables >$@

.PHONY: docs
docs: $(BUILD)/fill_tables
	$< <docs/options.md >$(BUILD)/options.md
	cp $(BUILD)/options.md docs/options.md

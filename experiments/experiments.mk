# The experiments that ship. Each writes under $(RESULTS), and resumes if it is run again.
#
#   make reproduce        Table 1; the printed steps to n = 20
#   make reproduce-full   the printed steps on every row
#   make ablation         what each test and splitting rule is worth
#   make scaling          cost against n and the tolerance, and multistart's success
#   make bench BENCH_DIR=folder [IBEXOPT=path] [BENCH_FLAGS=...]

RESULTS ?= results/latest
# Runs at once. More are quicker, and disturb each other's times.
RUNS ?= 1

.PHONY: reproduce reproduce-full ablation scaling bench

reproduce: ready
	@$(BUILD)/certmin table1 --out "$(RESULTS)"

reproduce-full: ready
	@$(BUILD)/certmin table1 --out "$(RESULTS)" --full

ablation scaling: ready
	@mkdir -p "$(RESULTS)/$@"
	$(BUILD)/certmin sweep experiments/$@.ini --db "$(RESULTS)/$@/$@.db" --jobs $(RUNS)
	$(BUILD)/certmin report --db "$(RESULTS)/$@/$@.db" --out "$(RESULTS)/$@"

bench: ready
	$(if $(BENCH_DIR),,$(error give a folder of Minibex files: make bench BENCH_DIR=folder))
	$(BUILD)/certmin bench "$(BENCH_DIR)" --out "$(RESULTS)/bench" --jobs $(RUNS) \
	  $(if $(IBEXOPT),--ibexopt "$(IBEXOPT)") $(BENCH_FLAGS)

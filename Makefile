# The run targets call bin/ricochet, which checks the variables and builds what it needs.

PYTHON := /usr/bin/python3
RICOCHET = $(PYTHON) bin/ricochet
.DEFAULT_GOAL := help
MAKEFLAGS += --no-builtin-rules

# Only variables on the command line count. Their values reach a recipe through the environment,
# unexpanded, so no character in them means anything to make or to the shell.
GIVEN := $(sort $(foreach name,$(.VARIABLES),$(if $(findstring command,$(origin $(name))),$(name))))
GIVEN := $(filter-out PYTHON,$(GIVEN))
$(foreach name,$(GIVEN),$(eval export GIVEN_$(name) := $$(value $(name))))
unexport $(GIVEN) MAKEOVERRIDES
MAKEOVERRIDES :=

# For recipes: those variables as NAME=VALUE words, and a check that there are none but $(1).
VARIABLES = $(foreach name,$(GIVEN),"$(name)=$$GIVEN_$(name)")
takes_only = $(foreach name,$(filter-out $(1),$(GIVEN)),\
                 $(error unknown variable $(name): 'make $@' takes $(or $(1),none)))

# The groups of mk/packages.txt that a goal needs: GROUPS_goal, or else qemu and its own name.
GROUPS_test := qemu verilator report test
GROUPS_test-full := $(GROUPS_test) synth
GROUPS_report := qemu verilator report
GROUPS_install := $(GROUPS_report)
OTHER_GOALS := $(filter-out deps,$(MAKECMDGOALS))
NEEDED_GROUPS = $(sort $(foreach goal,$(OTHER_GOALS),$(or $(GROUPS_$(goal)),qemu $(goal))))

.PHONY: help deps packages qemu verilator gdb report test test-full install dist clean

qemu verilator: | $(PYTHON)
	@$(RICOCHET) run --target $@ $(VARIABLES)
qemu: ## run the suite, or RUN=..., on QEMU with the cache model
verilator: ## the same on the SoC, under Verilator

gdb: | $(PYTHON) ## start QEMU halted, ready for a debugger on GDB_PORT (1234)
	@$(RICOCHET) run $(if $(filter GDB_PORT,$(GIVEN)),,GDB_PORT=1234) $(VARIABLES)

report: | $(PYTHON) ## measure the paper's bounds into report.html (HTML, RUN, SEED, JSON, CSV)
	@$(call takes_only,HTML RUN SEED JSON CSV)
	@$(RICOCHET) report --html="$${GIVEN_HTML:-report.html}" --run="$$GIVEN_RUN" \
	    --seed="$$GIVEN_SEED" $${GIVEN_JSON:+--json="$$GIVEN_JSON"} $${GIVEN_CSV:+--csv="$$GIVEN_CSV"}

test: ## run the quick tests (TESTS=... chooses files or passes pytest options)
test test-full: | $(PYTHON)
	@$(call takes_only,TESTS)
	@$(PYTHON) -c 'import xdist' 2>/dev/null || \
	    { echo "install the Debian package python3-pytest-xdist, or run 'make deps $@'" >&2; exit 1; }
	$(PYTHON) -m pytest -n 2 $(if $(filter test,$@),-m "not slow") $$GIVEN_TESTS
test-full: ## run every test

deps: packages ## install the Debian packages for the other goals given, or else for all
	@:

# Apart from deps, or make would say "Nothing to be done" once another goal had run it.
packages:
	@sh mk/deps.sh $(NEEDED_GROUPS)

install: ## install the ricochet command under PREFIX (/usr/local), staged in DESTDIR
	@$(call takes_only,PREFIX DESTDIR)
	@sh mk/package.sh install "$${GIVEN_PREFIX:-/usr/local}" "$${GIVEN_DESTDIR:-$$DESTDIR}"

dist: ## pack the sources as ricochet-VERSION.tar.gz
	@$(call takes_only,)
	@sh mk/package.sh dist

clean: ## remove everything built
	rm -rf build report.html.runs .mypy_cache .pytest_cache

help: ## list the targets and variables
	@echo 'Targets:'
	@sed -n 's/^\([a-z][a-z-]*\):.*## /\1\t/p' $(MAKEFILE_LIST) | \
	    awk -F '\t' '{ printf "  %-12s %s\n", $$1, $$2 }'
	@echo; echo 'Variables, as in "make qemu RUN=scan HARTS=8" (see docs/commands.md):'
	@[ ! -x $(PYTHON) ] || $(RICOCHET) run --list-variables

$(PYTHON):
	@command -v $@ >/dev/null || \
	    { echo "$@ is missing: install the Debian package python3, or run 'make deps'" >&2; exit 1; }

-include mk/lint.mk mk/soc.mk $(wildcard mk/*.targets.mk)

ifneq ($(filter deps,$(MAKECMDGOALS)),)
$(OTHER_GOALS) $(PYTHON): | packages
endif

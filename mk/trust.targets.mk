# The long checks of docs/checks.md.

GROUPS_weak := qemu
GROUPS_weaken := qemu
GROUPS_fuzz := qemu test
GROUPS_soak := qemu verilator

.PHONY: weak weaken fuzz soak

weak: | $(PYTHON) ## check the scheduler under weak memory (SEED=...)
	@$(call takes_only,SEED)
	@$(PYTHON) tests/weak/weak_check.py weak --seed="$${GIVEN_SEED:-1}"

weaken: | $(PYTHON) ## show that the check fails without any one of its fences or ordering bits
	@$(call takes_only,)
	@$(PYTHON) tests/weak/weak_check.py weaken

fuzz: | $(PYTHON) ## fuzz each parser under sanitizers (SECONDS=60 each, SEED=..., RUN=names)
	@$(call takes_only,SECONDS SEED RUN)
	@$(PYTHON) tests/fuzz/fuzz.py --seconds="$${GIVEN_SECONDS:-60}" --seed="$${GIVEN_SEED:-1}" \
	    --run="$$GIVEN_RUN"

soak: | $(PYTHON) ## boot in many configurations and compare results (RUNS=2000, SEED=..., SOC=0)
	@$(call takes_only,RUNS SEED SOC)
	@$(PYTHON) tests/soak/soak.py --runs="$${GIVEN_RUNS:-2000}" --seed="$${GIVEN_SEED:-1}" \
	    --soc="$${GIVEN_SOC:-1}"

# The long checks of docs/checks.md.

.PHONY: weak weaken

weak: | $(PYTHON) ## check the scheduler under weak memory (SEED=...)
	@$(call takes_only,SEED)
	@$(PYTHON) tests/weak/weak_check.py weak --seed="$${GIVEN_SEED:-1}"

weaken: | $(PYTHON) ## show that the check fails without any one of its fences or ordering bits
	@$(call takes_only,)
	@$(PYTHON) tests/weak/weak_check.py weaken

.PHONY: image
image: | $(PYTHON) ## build an ELF file and a flat binary for your own machine (docs/porting.md)
	@$(RICOCHET) image $(VARIABLES)

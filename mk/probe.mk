# Builds the firmware's discovery code for the host. `ricochet probe` runs it:
#
#   make -f $(SRC)/mk/probe.mk SRC=. OUT=build/probe

SRC ?= .
OUT ?= build/probe

SOURCES := $(addprefix $(SRC)/,tools/probe/probe.c platform/bootargs.c platform/pmu/profiles.c) \
           $(wildcard $(SRC)/platform/discovery/*.c)

$(OUT)/probe: $(SOURCES) $(wildcard $(SRC)/platform/*.h $(SRC)/platform/*/*.h)
	@mkdir -p $(@D)
	@gcc -std=gnu11 -O1 -Wall -Wextra -I$(SRC) -I$(SRC)/include -I$(SRC)/hal/host $(SOURCES) -o $@

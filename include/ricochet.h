/* Ricochet's public interface: everything an experiment needs. See docs/experiments.md. */
#ifndef RICOCHET_H
#define RICOCHET_H

#include <ricochet/experiment.h>
#include <ricochet/runtime.h>

#endif

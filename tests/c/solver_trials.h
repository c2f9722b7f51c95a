/* Trials of inverse kinematics and of links' twists, on drawn robots and settings. */
#ifndef SOLVER_TRIALS_H
#define SOLVER_TRIALS_H

#include "trials.h"

/* Each path alone, on the scalar path, must give the bits, status and bad row of the whole batch on
 * every instruction set and any number of threads. Each answer must keep its bounds, and lie as far
 * from its targets as forward kinematics says. */
void try_solver(sampler *s, digest *d);

/* The velocities or Jacobians of a list of links must be the same on every instruction set. */
void try_twists(sampler *s, digest *d);

#endif

/* Trials of the lines that are no formula. Their results must not depend on the layout of their
 * inputs, the instruction set or the number of threads. */
#ifndef BATCHES_H
#define BATCHES_H

#include "batch/batch.h"
#include "trials.h"

void try_scan(sampler *s, const ht_operation *operation, digest *d);
void try_reduction(sampler *s, const ht_operation *operation, digest *d);
void try_curve(sampler *s, const ht_operation *operation, digest *d);

#endif

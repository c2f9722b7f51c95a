/* One call of the batch layer on drawn input. A trial that goes wrong says why, and aborts. */
#ifndef TRIALS_H
#define TRIALS_H

#include "samples.h"

/* What the trials have given so far. All NaN count as the same number. */
typedef struct {
    uint64_t hash;
    long numbers; /* those in the results that are not NaN */
    long refusals;
} digest;

/* Any two NaN count as the same. */
int same_bits(const double *a, const double *b, int count);
/* The instruction sets that this CPU runs, and then null. */
const char *const *available_paths(void);

void absorb(digest *d, uint64_t word);
void absorb_numbers(digest *d, const double *numbers, ptrdiff_t count);

/* The subject is a line of the table. For a formula, every path that this CPU has must give the
 * same bits, status and bad row as the scalar kernel called on one row at a time, with any layout
 * and any number of threads. */
void try_subject(sampler *s, int subject, digest *d);

#endif

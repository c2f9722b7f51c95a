/* Random changes to a tree of frames, and random questions, checked against a plain model. */
#ifndef FRAME_TRIALS_H
#define FRAME_TRIALS_H

#include <stdio.h>
#include <stdlib.h>

#include "frames/frames.h"
#include "samples.h"

#define CHECK(condition)                                                                           \
    ((condition) ? (void)0                                                                         \
                 : (fprintf(stderr, "%s:%d: not %s\n", __FILE__, __LINE__, #condition), abort()))

/* What the trials met, so that a run which tries nothing can be told. */
typedef struct {
    long samples, answers, refusals, failed_allocations;
} frame_tally;

void try_frames(sampler *s, int steps, frame_tally *tally);

/* Runs packed rows of one of the tree's operations, on the chosen path. */
ht_outcome ask_frames(const ht_operation *operation, const ht_frame_query *query, int type,
                      ptrdiff_t count, void **rows);
void free_copy(const ht_copy *copy);

#endif

/* Rows of input, ordinary and hard. They are made with + - * / and sqrt alone, and never with two
 * draws in one expression, so every compiler and C library makes the same ones. */
#ifndef SAMPLES_H
#define SAMPLES_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    /* Choices come from these bytes while they last, which lets a fuzzer steer them. */
    const uint8_t *script;
    size_t script_bytes;
    uint64_t seed;
    int type;
    double frame[9]; /* a rotation, from which directions at right angles are taken */
} sampler;

sampler new_sampler(uint64_t seed, const uint8_t *script, size_t script_bytes);
/* From 0 to limit - 1. */
int draw_below(sampler *s, int limit);
int one_in(sampler *s, int chances);
int draw_options(sampler *s);
void draw_frame(sampler *s);
void draw_row(sampler *s, int kind, double *row);

#endif

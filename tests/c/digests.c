/* Usage: digests [TRIALS]
 *
 * Runs seeded trials of every operation, and prints a digest of each one's results. Any two builds
 * must print the same. The paths that were tried go to standard error. */
#include <stdio.h>
#include <stdlib.h>

#include "batch/batch.h"
#include "solver_trials.h"
#include "trials.h"

/* The library leaves angles past a million radians to the C library, and those differ in their last
 * bits. This takes the place of the call through which all such angles pass. */
double atan2(double y, double x)
{
    (void)y;
    (void)x;
    return 1;
}

static void report(const char *name, int type, digest d)
{
    printf("%-24s float%d %016llx %7ld numbers %6ld refusals\n", name, type == HT_F64 ? 64 : 32,
           (unsigned long long)d.hash, d.numbers, d.refusals);
    if (d.numbers == 0) {
        fprintf(stderr, "%s gave nothing to compare\n", name);
        exit(1);
    }
}

int main(int argc, char **argv)
{
    const int trials = argc > 1 ? atoi(argv[1]) : 100;
    fprintf(stderr, "paths:");
    for (int i = 0; ht_available_path(i) != NULL; i++)
        fprintf(stderr, " %s", ht_available_path(i));
    fprintf(stderr, "\n");

    for (int subject = 0; subject < HT_OPERATION_COUNT; subject++) {
        for (int type = HT_F64; type <= (ht_operations[subject].has_f32 ? HT_F32 : HT_F64);
             type++) {
            sampler s = new_sampler(1, NULL, 0);
            digest d = {0, 0, 0};
            s.type = type;
            for (int i = 0; i < trials; i++)
                try_subject(&s, subject, &d);
            report(ht_operations[subject].name, type, d);
        }
    }
    sampler s = new_sampler(1, NULL, 0);
    digest d = {0, 0, 0};
    for (int i = 0; i < 5 * trials; i++)
        try_solver(&s, &d);
    report("inverse_kinematics", HT_F64, d);
    d = (digest){0, 0, 0};
    for (int i = 0; i < 5 * trials; i++)
        try_twists(&s, &d);
    report("twists_of_links", HT_F64, d);
    return 0;
}

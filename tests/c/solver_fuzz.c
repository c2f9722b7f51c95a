/* The libFuzzer target for inverse kinematics. Its input chooses the robot, settings and targets.
 */
#include "solver_trials.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count)
{
    sampler s = new_sampler(count, bytes, count);
    digest d = {0, 0, 0};
    try_solver(&s, &d);
    try_twists(&s, &d);
    return 0;
}

/* Inverse kinematics, by damped least squares with restarts. tables.c prepares a solver, search.c
 * deals problems out to the lanes, and step.h takes one step in all of them. */
#ifndef HT_SOLVER_H
#define HT_SOLVER_H

#include "../robots/robots.h"

#define HT_BASE_UNKNOWNS 6 /* three slides along the world's axes, and three turns about them */

/* The options that tell which inputs the caller gave. The others are not read. */
enum { HT_HAS_START = 1 << 24, HT_HAS_BASE = 1 << 25, HT_HAS_MAX_STEP = 1 << 26 };

/* The operands. A row of the result is q, the base, 1 or 0 for reached, distances and angles. */
enum { HT_TARGETS, HT_START, HT_BASE, HT_MAX_STEP, HT_SOLUTION };

/* The forms of a target. A list of links stacks their rows, so k matrices make one tall one. */
enum { HT_POSITIONS, HT_POSES, HT_MATRICES, HT_TOP_ROWS, HT_TRANSFORMS, HT_TARGET_FORMS };

/* A link that has a target. */
typedef struct {
    int link; /* its index in the robot */
    double position_weight, rotation_weight;
    double free_axis[3]; /* of length 1, or zero */
} ht_goal;

typedef struct {
    double lower, upper, rest;
    double start; /* where the caller gives none */
    int slides;
    int goes_round; /* a hinge whose limits hold a whole turn, and that no mimic follows */
} ht_joint_setting;

/* All of it has been checked. */
typedef struct {
    int goal_count, is_list;
    const ht_goal *goals;
    const ht_joint_setting *joints; /* for each of the robot's */
    double size, rest_weight, tolerance;
    int floating, attempts;
} ht_solver_settings;

/* A number that the solver varies. Each has a chain of others above it, and all the unknowns that
 * move one link lie on one chain. Eliminating them from the last to the first fills nothing in. */
typedef struct {
    int column;       /* in q, or -1 for the base's */
    int above, depth; /* the next in its chain, or -1, and how many there are */
    int row;          /* where its row of the normal matrix starts, with an entry for each depth */
    int slides, goes_round;
    double rest, rest_weight; /* that weight is squared */
} ht_unknown;

/* A joint that an unknown moves. With mimics there are more of these than of unknowns. */
typedef struct {
    const ht_link *link;
    ht_drive drive; /* as in ht_hinge, but its column is an unknown */
    int above;      /* the next towards the root, or -1 */
} ht_mover;

typedef struct {
    ht_goal goal;
    int place;          /* in the caller's list */
    int stop;           /* among the solver's links */
    int mover, unknown; /* the last that move it, or -1 */
    int has_free_axis;
} ht_task;

/* What a lane keeps of its attempt. */
enum {
    HT_STATE,
    HT_BEST_COST,
    HT_DAMPING,
    HT_LEAST_DAMPING,
    HT_RATIO,
    HT_STALLS_LEFT,
    HT_STEPS_LEFT,
    HT_CONTROLS
};
enum { HT_IDLE, HT_RUNNING, HT_GAVE_UP, HT_SOLVED };

/* A target is a pose, or has its link's free axis in place of a quaternion, and then its weights.
 */
enum { HT_POSITION_WEIGHT = 7, HT_ROTATION_WEIGHT, HT_TARGET_NUMBERS };

/* Where the arrays lie in the lanes' memory, counted in vectors. The controls come first. A point
 * is the base's pose, the unknowns, and each link's distance and angle there. An attempt starts
 * from all that comes before `misses`. */
typedef struct {
    ptrdiff_t lower, upper, targets, base, unknowns, misses, best;
    ptrdiff_t cosines, sines, lines, errors, columns, step, mobilities, normal, end;
} ht_lane_memory;

/* It never changes, so any threads may use it at once. */
typedef struct {
    const ht_robot *robot;
    ht_solver_settings settings; /* its weights are scaled, and its goals are in `tasks` */
    ht_task *tasks;              /* in the order of their links */
    ht_link *links; /* only those that lead to a goal; a joint's `hinge` is its mover */
    ht_mover *movers;
    ht_unknown *unknowns;
    int link_count, mover_count, unknown_count;
    int has_rest, has_slides;
    double typical_cost[2]; /* of a miss by the robot's size, for positions alone and for poses */
    double slide_scale;     /* one over the square of a quarter of the size */
    int step_cost;
    ht_lane_memory memory;
    ht_operation solve[HT_TARGET_FORMS], follow[HT_TARGET_FORMS]; /* whose tables are the solver */
} ht_solver;

/* It copies the settings, but the robot must outlive it. Returns null for lack of memory. */
ht_solver *ht_new_solver(const ht_robot *robot, const ht_solver_settings *settings);
void ht_free_solver(ht_solver *solver);

ht_outcome ht_search(const ht_job *job, ptrdiff_t begin, ptrdiff_t end, ht_row_reader read);

/* Judges the point of each running lane, and moves on those that still run. `rows` is 3 for
 * positions alone, and otherwise 6. Returns whether an attempt has ended. */
struct ht_solver_kernels {
    int (*step)(const ht_solver *solver, int rows, void *memory, ht_progress *progress);
};

#endif

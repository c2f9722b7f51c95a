/* What a tree holds. Whoever reads this holds the tree's lock. */
#ifndef HT_FRAMES_TREE_H
#define HT_FRAMES_TREE_H

#include "lock.h"
#include "track.h"

enum ht_edge { HT_ROOT, HT_STATIC, HT_MOVING };

/* A frame, and the edge to its parent. */
struct ht_frame {
    enum ht_edge edge;
    enum ht_edge coming; /* what the edge will be if the change in progress succeeds */
    int reparented;      /* whether its samples may have different parents */
    int is_outrun;       /* whether it has been told that the history drops what comes */
    ht_series *series;   /* the first that the change in progress has for it */
    ht_frame *parent;    /* of the static pose, or the newest sample */
    double pose[7];      /* if static, as in an ht_sample */
    ht_track track;
    ptrdiff_t references; /* from its own edge, and from each pose in it. At 0 it is freed */
    ht_frames *tree;
    ht_frame *older, *newer, *next_in_bucket;
    size_t length;
    char name[]; /* null-terminated */
};

struct ht_frames {
    ht_lock *lock;
    ht_sample gap; /* where an edge is when it gives NaN */
    ht_frame *oldest, *newest;
    ht_frame **buckets;
    size_t count, bucket_count;
};

HT_INLINE ht_name ht_without_slash(ht_name name)
{
    if (name.length && name.text[0] == '/')
        return (ht_name){name.text + 1, name.length - 1};
    return name;
}

HT_INLINE void ht_append_name(ht_buffer *names, const ht_frame *frame)
{
    ht_append(names, frame->name, frame->length + 1);
}

/* Null if there is none. */
ht_frame *ht_find_frame(const ht_frames *tree, ht_name name);
void ht_release_frame(ht_frame *frame);

#endif

/* The frames by name, and the changes to their edges. */
#include "tree.h"

#define FIRST_BUCKETS 16
/* Changes up to this size need no memory of their own. */
#define FEW 8

/* Eight bytes at a time. The odd factor is 2^64 over the golden ratio. */
HT_INLINE ht_frame **bucket_of(const ht_frames *tree, const char *text, size_t length)
{
    const uint64_t factor = UINT64_C(0x9e3779b97f4a7c15);
    uint64_t hash = 0, word;
    for (; length >= 8; text += 8, length -= 8) {
        memcpy(&word, text, 8);
        hash = (hash ^ word) * factor;
        hash ^= hash >> 32;
    }
    for (word = 0; length > 0; length--)
        word = word << 8 | (unsigned char)*text++;
    hash = (hash ^ word) * factor;
    return tree->buckets + ((hash >> 32) * tree->bucket_count >> 32);
}

ht_frame *ht_find_frame(const ht_frames *tree, ht_name name)
{
    name = ht_without_slash(name);
    ht_frame *frame = *bucket_of(tree, name.text, name.length);
    while (frame && (frame->length != name.length || memcmp(frame->name, name.text, name.length)))
        frame = frame->next_in_bucket;
    return frame;
}

static void put_in_bucket(ht_frames *tree, ht_frame *frame)
{
    ht_frame **const bucket = bucket_of(tree, frame->name, frame->length);
    frame->next_in_bucket = *bucket;
    *bucket = frame;
}

/* Without the memory, the buckets only grow longer. */
static void add_buckets(ht_frames *tree)
{
    ht_frame **const buckets = calloc(2 * tree->bucket_count, sizeof *buckets);
    if (!buckets)
        return;
    free(tree->buckets);
    tree->buckets = buckets;
    tree->bucket_count *= 2;
    for (ht_frame *frame = tree->oldest; frame; frame = frame->newer)
        put_in_bucket(tree, frame);
}

/* Takes a reference to the frame, and makes it if it is new. */
static int retain_frame(ht_frames *tree, ht_name name, ht_frame **retained)
{
    ht_frame *frame = ht_find_frame(tree, name);
    if (!frame) {
        name = ht_without_slash(name);
        if (name.length == 0 || memchr(name.text, 0, name.length))
            return HT_BAD_NAME;
        if (!(frame = calloc(1, sizeof *frame + name.length + 1)))
            return HT_OUT_OF_MEMORY;
        memcpy(frame->name, name.text, name.length);
        frame->length = name.length;
        frame->tree = tree;
        frame->older = tree->newest;
        *(frame->older ? &frame->older->newer : &tree->oldest) = frame;
        tree->newest = frame;
        put_in_bucket(tree, frame);
        if (2 * ++tree->count > tree->bucket_count)
            add_buckets(tree);
    }
    frame->references++;
    *retained = frame;
    return HT_OK;
}

void ht_release_frame(ht_frame *frame)
{
    if (--frame->references > 0)
        return;
    ht_frames *const tree = frame->tree;
    ht_frame **link = bucket_of(tree, frame->name, frame->length);
    while (*link != frame)
        link = &(*link)->next_in_bucket;
    *link = frame->next_in_bucket;
    *(frame->older ? &frame->older->newer : &tree->oldest) = frame->newer;
    *(frame->newer ? &frame->newer->older : &tree->newest) = frame->older;
    tree->count--;
    free(frame);
}

ht_frames *ht_new_frames(void)
{
    ht_frames *const tree = calloc(1, sizeof *tree);
    if (!tree)
        return NULL;
    for (int i = 0; i < 7; i++)
        tree->gap.pose[i] = HT_NAN;
    tree->bucket_count = FIRST_BUCKETS;
    tree->buckets = calloc(FIRST_BUCKETS, sizeof *tree->buckets);
    if (tree->buckets && (tree->lock = ht_new_lock()))
        return tree;
    free(tree->buckets);
    free(tree);
    return NULL;
}

static void remove_edge(ht_frame *child)
{
    if (child->edge == HT_STATIC)
        ht_release_frame(child->parent);
    ht_clear_track(&child->track);
    child->edge = child->coming = HT_ROOT;
    child->parent = NULL;
    child->reparented = child->is_outrun = 0;
    ht_release_frame(child);
}

int ht_remove_edge(ht_frames *tree, ht_name child)
{
    ht_begin_writing(tree->lock);
    ht_frame *const frame = ht_find_frame(tree, child);
    const int status = !frame ? HT_UNKNOWN_FRAME : frame->edge == HT_ROOT ? HT_NO_EDGE : HT_OK;
    if (status == HT_OK)
        remove_edge(frame);
    ht_end_writing(tree->lock);
    return status;
}

static void remove_edges(ht_frames *tree, enum ht_edge edge)
{
    for (ht_frame *frame = tree->oldest, *next; frame; frame = next) {
        /* Any other frame may go with the edge, so this one stays until the next is known. */
        frame->references++;
        if (frame->edge == edge)
            remove_edge(frame);
        next = frame->newer;
        ht_release_frame(frame);
    }
}

void ht_clear_samples(ht_frames *tree)
{
    ht_begin_writing(tree->lock);
    remove_edges(tree, HT_MOVING);
    ht_end_writing(tree->lock);
}

void ht_free_frames(ht_frames *tree)
{
    if (!tree)
        return;
    remove_edges(tree, HT_MOVING);
    remove_edges(tree, HT_STATIC);
    ht_free_lock(tree->lock);
    free(tree->buckets);
    free(tree);
}

static int retain_ends(ht_frames *tree, ht_series *series)
{
    int status = retain_frame(tree, series->parent, &series->parent_frame);
    if (status == HT_OK)
        status = retain_frame(tree, series->child, &series->child_frame);
    if (status != HT_OK)
        return status;
    ht_frame *const child = series->child_frame;
    if (child == series->parent_frame)
        return HT_OWN_PARENT;
    const enum ht_edge edge = series->times ? HT_MOVING : HT_STATIC;
    if (child->coming != HT_ROOT && child->coming != edge)
        return edge == HT_MOVING ? HT_EDGE_IS_STATIC : HT_EDGE_IS_MOVING;
    if (series->count > 0) {
        child->coming = edge;
        child->series = child->series ? child->series : series;
    }
    return HT_OK;
}

static void release_ends(const ht_series *series)
{
    ht_frame *const child = series->child_frame;
    if (series->parent_frame)
        ht_release_frame(series->parent_frame);
    if (!child)
        return;
    child->coming = child->edge;
    child->series = NULL;
    /* A change that failed may have left an empty chunk. */
    if (child->edge != HT_MOVING)
        ht_clear_track(&child->track);
    ht_release_frame(child);
}

static int compare_arrivals(const void *first, const void *second)
{
    const ht_arrival *const a = first, *const b = second;
    if (a->child != b->child)
        return a->child->series < b->child->series ? -1 : 1;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

/* The samples by child and then by time, with only the last of those that share both. The children
 * keep their order, so that a series for each, with rising times, needs no sorting. */
static ptrdiff_t line_up(const ht_series *series, ptrdiff_t count, ht_arrival *arrivals)
{
    ptrdiff_t total = 0, kept = 0;
    int sorted = 1;
    for (ptrdiff_t n = 0; n < count; n++) {
        const ptrdiff_t brought =
            series[n].times && series[n].status == HT_OK ? series[n].count : 0;
        for (ptrdiff_t i = 0; i < brought; i++, total++) {
            arrivals[total] = (ht_arrival){series[n].child_frame, series[n].parent_frame,
                                           series[n].times[i], series[n].poses + 7 * i, total};
            sorted &= total == 0 || compare_arrivals(arrivals + total - 1, arrivals + total) < 0;
        }
    }
    if (!sorted)
        qsort(arrivals, (size_t)total, sizeof *arrivals, compare_arrivals);
    for (ptrdiff_t i = 0; i < total; i++) {
        const ht_arrival *const a = arrivals + i;
        if (i + 1 == total || a[1].child != a->child || a[1].time != a->time)
            arrivals[kept++] = *a;
    }
    return kept;
}

static ptrdiff_t of_one_child(const ht_arrival *arrivals, ptrdiff_t count)
{
    ptrdiff_t share = 1;
    while (share < count && arrivals[share].child == arrivals->child)
        share++;
    return share;
}

static void set_edge(ht_frame *child, enum ht_edge edge)
{
    child->references += child->edge == HT_ROOT;
    child->edge = edge;
}

static void note_if_outrun(ht_frame *child, int64_t latest_brought)
{
    const int was_outrun = child->is_outrun;
    child->is_outrun = latest_brought < child->track.first;
    if (child->is_outrun && !was_outrun) {
        child->series->outdated = latest_brought;
        child->series->newest = child->track.last;
    }
}

static int add_samples(const ht_arrival *arrivals, ptrdiff_t count, uint64_t history)
{
    for (ptrdiff_t i = 0, share; i < count; i += share) {
        share = of_one_child(arrivals + i, count - i);
        if (!ht_reserve_samples(&arrivals[i].child->track, arrivals + i, share))
            return HT_OUT_OF_MEMORY;
    }
    for (ptrdiff_t i = 0, share; i < count; i += share) {
        ht_frame *const child = arrivals[i].child;
        const ht_frame *const usual = child->parent ? child->parent : arrivals[i].parent;
        ht_track *const track = &child->track;
        share = of_one_child(arrivals + i, count - i);
        for (ptrdiff_t k = i; k < i + share; k++)
            child->reparented |= arrivals[k].parent != usual;
        ht_merge_samples(track, arrivals + i, share, history);
        note_if_outrun(child, arrivals[i + share - 1].time);
        child->parent = ht_last_of(track->chunks + track->count - 1)->parent;
        set_edge(child, HT_MOVING);
    }
    return HT_OK;
}

/* What is left of a good series, once the change can no longer fail. */
static void finish(const ht_series *series)
{
    ht_frame *const child = series->child_frame;
    if (series->times) {
        if (series->count > 0 && series->precision && child->track.precision != 32)
            child->track.precision = series->precision;
        return;
    }
    series->parent_frame->references++;
    if (child->edge == HT_STATIC)
        ht_release_frame(child->parent);
    child->parent = series->parent_frame;
    ht_set_pose(child->pose, series->poses);
    set_edge(child, HT_STATIC);
}

int ht_add_series(ht_frames *tree, ht_series *series, ptrdiff_t count, int skips, uint64_t history)
{
    ht_series *const end = series + count;
    size_t total = 0;
    for (ht_series *one = series; one < end; one++) {
        total += (size_t)one->count;
        one->status = HT_OK;
        one->outdated = one->newest = 0;
        one->parent_frame = one->child_frame = NULL;
    }
    ht_arrival few[FEW], *const arrivals = total <= FEW ? few : calloc(total, sizeof *arrivals);
    int status = arrivals ? HT_OK : HT_OUT_OF_MEMORY;
    ht_begin_writing(tree->lock);
    for (ht_series *one = series; one < end && status == HT_OK; one++) {
        one->status = retain_ends(tree, one);
        if (!skips || one->status == HT_OUT_OF_MEMORY)
            status = one->status;
    }
    if (status == HT_OK)
        status = add_samples(arrivals, line_up(series, count, arrivals), history);
    for (ht_series *one = series; one < end && status == HT_OK; one++)
        if (one->status == HT_OK)
            finish(one);
    for (ht_series *one = series; one < end; one++)
        release_ends(one);
    ht_end_writing(tree->lock);
    if (arrivals != few)
        free(arrivals);
    return status;
}

#include "tree.h"

/* A chunk that outgrows twice this is cut into pieces of this size. */
#define PIECE 128

/* The room to leave in a chunk that grows to `count` samples: an eighth, so that a sample takes
 * about 81 bytes at most. The newest chunk will fill, and gets that share of the whole track. */
static ptrdiff_t spare(const ht_track *track, const ht_chunk *chunk, ptrdiff_t count)
{
    const ptrdiff_t older = chunk - track->chunks, left = 2 * PIECE - count;
    const ptrdiff_t room = (count + (older == track->count - 1 ? older * PIECE : 0)) / 8 + 1;
    return left < 0 ? 0 : room < left ? room : left;
}

static void *allocate(ptrdiff_t count, size_t size)
{
    return (size_t)count <= PTRDIFF_MAX / size ? malloc((size_t)count * size) : NULL;
}

/* There is at most one in a nanosecond. */
static uint64_t rate_of(ptrdiff_t count, int64_t first, int64_t last)
{
    const double scaled = (double)(count - 1) * (double)(INT64_C(1) << HT_RATE_BITS);
    return count > 1 ? (uint64_t)(int64_t)(scaled / (double)ht_elapsed(first, last)) : 0;
}

static void note_times(ht_chunk *chunk)
{
    chunk->first = chunk->samples->time;
    chunk->rate = rate_of(chunk->count, chunk->first, ht_last_of(chunk)->time);
}

static void free_samples(const ht_chunk *chunk)
{
    if (chunk->samples)
        free(chunk->samples - chunk->dropped);
}

/* Gives `to` new memory, with a copy of the samples and `room` after them. */
static int copy_samples(ht_chunk *to, const ht_sample *samples, ptrdiff_t count, ptrdiff_t room)
{
    ht_sample *copy = allocate(count + room, sizeof *copy);
    if (!copy)
        return 0;
    if (count)
        memcpy(copy, samples, (size_t)count * sizeof *copy);
    to->samples = copy;
    to->count = count;
    to->dropped = 0;
    to->room = room;
    return 1;
}

static void free_chunks(const ht_track *track)
{
    if (track->chunks)
        free(track->chunks - track->before);
}

/* Opens `count` places before the chunk at `index`, by moving the shorter side. So samples that
 * come backwards cost no more than those in order. */
static int insert_chunks(ht_track *track, ptrdiff_t index, ptrdiff_t count)
{
    const int moves_front = 2 * index < track->count;
    if (count > (moves_front ? track->before : track->after)) {
        const ptrdiff_t margin = count + track->count / 2;
        ht_chunk *const chunks = allocate(track->count + 2 * margin, sizeof *chunks);
        if (!chunks)
            return 0;
        if (track->count)
            memcpy(chunks + margin, track->chunks, (size_t)track->count * sizeof *chunks);
        free_chunks(track);
        track->chunks = chunks + margin;
        track->before = track->after = margin;
    }
    ht_chunk *const place = track->chunks + index;
    if (moves_front) {
        memmove(track->chunks - count, track->chunks, (size_t)index * sizeof *place);
        track->chunks -= count;
        track->before -= count;
    } else {
        memmove(place + count, place, (size_t)(track->count - index) * sizeof *place);
        track->after -= count;
    }
    track->count += count;
    return 1;
}

/* How many of the arrivals belong in the chunk of the first. */
static ptrdiff_t share_of(const ht_track *track, const ht_chunk *chunk, const ht_arrival *arrivals,
                          ptrdiff_t count)
{
    if (chunk == track->chunks + track->count - 1)
        return count;
    ptrdiff_t share = 1;
    while (share < count && arrivals[share].time < chunk[1].first)
        share++;
    return share;
}

int ht_reserve_samples(ht_track *track, const ht_arrival *arrivals, ptrdiff_t count)
{
    if (track->count == 0) {
        if (!insert_chunks(track, 0, 1))
            return 0;
        track->chunks[0] = (ht_chunk){.parent = arrivals->parent};
    }
    for (ptrdiff_t share; count > 0; arrivals += share, count -= share) {
        ht_chunk *const chunk = ht_chunk_at(track, arrivals->time);
        share = share_of(track, chunk, arrivals, count);
        if (share > chunk->room) {
            const ht_chunk old = *chunk;
            if (!copy_samples(chunk, old.samples, old.count,
                              share + spare(track, chunk, old.count + share)))
                return 0;
            free_samples(&old);
        }
    }
    return 1;
}

/* Works from the end, so that each sample moves once. A repeated time leaves a place over. */
static void merge(ht_chunk *chunk, const ht_arrival *arrivals, ptrdiff_t count)
{
    ht_sample *const samples = chunk->samples;
    const ptrdiff_t end = chunk->count + count;
    ptrdiff_t waiting = chunk->count, place = end;
    while (count-- > 0) {
        const ht_arrival *const arrival = arrivals + count;
        if (waiting && samples[waiting - 1].time > arrival->time) {
            const uint64_t since = ht_elapsed(chunk->first, arrival->time);
            const uint64_t guess = arrival->time < chunk->first ? 0 : since * chunk->rate;
            const ptrdiff_t before = ht_search_from(&samples->time, sizeof *samples, waiting,
                                                    arrival->time, guess >> HT_RATE_BITS);
            const ptrdiff_t later = waiting - before - (samples[before].time <= arrival->time);
            waiting -= later;
            place -= later;
            memmove(samples + place, samples + waiting, (size_t)later * sizeof *samples);
        }
        arrival->parent->references++;
        if (waiting && samples[waiting - 1].time == arrival->time)
            ht_release_frame(samples[--waiting].parent);
        ht_sample *const sample = samples + --place;
        ht_set_pose(sample->pose, arrival->pose);
        sample->time = arrival->time;
        sample->parent = arrival->parent;
        if (arrival->parent != chunk->parent)
            chunk->parent = NULL;
    }
    if (place > waiting)
        memmove(samples + waiting, samples + place, (size_t)(end - place) * sizeof *samples);
    chunk->room -= waiting + end - place - chunk->count;
    chunk->count = waiting + end - place;
    note_times(chunk);
}

static const ht_frame *common_parent(const ht_sample *samples, ptrdiff_t count)
{
    for (ptrdiff_t i = 1; i < count; i++)
        if (samples[i].parent != samples->parent)
            return NULL;
    return samples->parent;
}

/* Cuts up a chunk whose memory is too large. With no memory for that, it may as well stay whole. */
static void split(ht_track *track, ptrdiff_t index)
{
    const ht_chunk old = track->chunks[index];
    if (old.dropped + old.count + old.room < 3 * PIECE && old.count < 2 * PIECE)
        return;
    const ptrdiff_t count = old.count < PIECE ? 1 : old.count / PIECE;
    ht_chunk *const pieces = allocate(count, sizeof *pieces);
    ptrdiff_t made = 0;
    for (; pieces && made < count; made++) {
        const ht_sample *const samples = old.samples + made * PIECE;
        const ptrdiff_t size = made < count - 1 ? PIECE : old.count - made * PIECE;
        if (!copy_samples(pieces + made, samples, size, 0))
            break;
        note_times(pieces + made);
        pieces[made].parent = common_parent(samples, size);
    }
    if (made == count && insert_chunks(track, index, count - 1)) {
        memcpy(track->chunks + index, pieces, (size_t)count * sizeof *pieces);
        free_samples(&old);
    } else {
        while (made > 0)
            free_samples(pieces + --made);
    }
    free(pieces);
}

static void drop_old_samples(ht_track *track, uint64_t history)
{
    ht_chunk *chunk = track->chunks;
    while (ht_elapsed(chunk->first, track->last) > history) {
        ht_release_frame(chunk->samples->parent);
        chunk->samples++;
        chunk->dropped++;
        track->samples--;
        if (--chunk->count)
            chunk->first = chunk->samples->time;
        else
            free_samples(chunk++);
    }
    track->count -= chunk - track->chunks;
    track->before += chunk - track->chunks;
    track->chunks = chunk;
}

void ht_merge_samples(ht_track *track, const ht_arrival *arrivals, ptrdiff_t count,
                      uint64_t history)
{
    for (ptrdiff_t share; count > 0; arrivals += share, count -= share) {
        ht_chunk *const chunk = ht_chunk_at(track, arrivals->time);
        share = share_of(track, chunk, arrivals, count);
        track->samples -= chunk->count;
        merge(chunk, arrivals, share);
        track->samples += chunk->count;
        split(track, chunk - track->chunks);
    }
    track->last = ht_last_of(track->chunks + track->count - 1)->time;
    drop_old_samples(track, history);
    track->first = track->chunks->first;
    track->rate = rate_of(track->count, track->first, track->chunks[track->count - 1].first);
}

void ht_clear_track(ht_track *track)
{
    for (ptrdiff_t n = 0; n < track->count; n++) {
        for (ptrdiff_t i = 0; i < track->chunks[n].count; i++)
            ht_release_frame(track->chunks[n].samples[i].parent);
        free_samples(track->chunks + n);
    }
    free_chunks(track);
    *track = (ht_track){0};
}

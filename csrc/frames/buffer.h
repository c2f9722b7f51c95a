/* Bytes that grow at their end. */
#ifndef HT_FRAMES_BUFFER_H
#define HT_FRAMES_BUFFER_H

#include <stdlib.h>

#include "../lanes/common.h"

/* All of it is 0 at first, and its owner frees `bytes`. Once memory has failed, it takes no more,
 * so the owner need only look at the end. */
typedef struct {
    char *bytes;
    size_t size, room;
    int has_failed;
} ht_buffer;

HT_INLINE void ht_append(ht_buffer *buffer, const void *data, size_t size)
{
    if (!buffer->has_failed && size > buffer->room - buffer->size) {
        char *const bytes = realloc(buffer->bytes, buffer->room = 2 * buffer->size + size);
        buffer->has_failed = !bytes;
        buffer->bytes = bytes ? bytes : buffer->bytes;
    }
    if (!buffer->has_failed && size) {
        memcpy(buffer->bytes + buffer->size, data, size);
        buffer->size += size;
    }
}

#endif

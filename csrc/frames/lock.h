/* A lock that readers share, and at which a writer goes before the readers who come after it. */
#ifndef HT_FRAMES_LOCK_H
#define HT_FRAMES_LOCK_H

typedef struct ht_lock ht_lock;

/* Returns null if there is no memory. */
ht_lock *ht_new_lock(void);
void ht_free_lock(ht_lock *lock);

/* A thread that holds the lock must not ask for it again. */
void ht_begin_reading(ht_lock *lock);
void ht_end_reading(ht_lock *lock);
void ht_begin_writing(ht_lock *lock);
void ht_end_writing(ht_lock *lock);

/* For a few steps on something else that readers share. It keeps out only those who ask the same.
 */
void ht_begin_aside(ht_lock *lock);
void ht_end_aside(ht_lock *lock);

#endif

/* A caller's options and Euler sequence, as the formulas want them. */
#ifndef HT_PRIVATE_SEQUENCE_H
#define HT_PRIVATE_SEQUENCE_H

#include "../codes.h"
#include "linkage.h"

/* 0, 1 or 2 for the letter of an axis, counted from `x`, and -1 for any other. */
HT_PRIVATE_INLINE int ht_private_axis(char letter, char x)
{
    return letter >= x && letter <= x + 2 ? letter - x : -1;
}

/* Puts the axes of seq into the options, and returns how many there are, or 0 for a bad seq.
 * It has no loop, so that a literal seq costs nothing at run time. */
HT_PRIVATE_INLINE int ht_private_read_sequence(const char *seq, int *options)
{
    if (!seq || !seq[0])
        return 0;
    const char x = seq[0] >= 'x' ? 'x' : 'X';
    const int count = !seq[1] ? 1 : !seq[2] ? 2 : 3;
    const int first = ht_private_axis(seq[0], x);
    const int second = count > 1 ? ht_private_axis(seq[1], x) : 0;
    const int third = count > 2 ? ht_private_axis(seq[2], x) : 0;
    if (first < 0 || second < 0 || third < 0 || (count > 1 && second == first) ||
        (count > 2 && (third == second || seq[3])))
        return 0;
    *options &= ~(HT_EXTRINSIC | HT_AXES(3, 3, 3));
    *options |= (x == 'x' ? HT_EXTRINSIC : 0) | HT_AXES(first, second, third);
    return count;
}

#endif

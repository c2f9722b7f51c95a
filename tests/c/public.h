/* One call of the public C API on drawn input. A trial that goes wrong says why, and aborts. */
#ifndef PUBLIC_H
#define PUBLIC_H

#include "samples.h"

int public_function_count(void);

/* On every path that this CPU has, the capsule's kernel must give what the function of the same
 * name in halfturn.h gives row by row, stop at the first bad row, and write nothing else. */
void try_public_function(sampler *s, int index);

#endif

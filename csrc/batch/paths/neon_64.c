#define HT_BITS 64
#define HT_PATH neon
#include "../../lanes/common.h"
#include "../targets.h"

#ifdef HT_HAS_NEON_PATH
#include "../../lanes/neon.h"
#include "../loops.h"
#include "../../robots/loops.h"
#include "../../frames/loops.h"
#include "../../solver/step.h"
#endif

#define HT_BITS 64
#define HT_PATH avx512
#include "../../lanes/common.h"
#include "../targets.h"

#ifdef HT_HAS_X86_PATHS
HT_BEGIN_TARGET("avx512f,avx512dq")
#include "../../lanes/avx512.h"
#include "../loops.h"
#include "../../robots/loops.h"
#include "../../frames/loops.h"
#include "../../solver/step.h"
HT_END_TARGET
#endif

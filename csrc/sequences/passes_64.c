#define HT_BITS 64
#include "passes.h"

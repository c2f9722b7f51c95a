#define HT_BITS 32
#include "passes.h"

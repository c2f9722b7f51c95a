#define HT_BITS 64
#define HT_PATH scalar
#include "../../lanes/scalar.h"
#include "../loops.h"
#include "../../robots/loops.h"
#include "../../frames/loops.h"
#include "../../solver/step.h"
#include "../singles.h"

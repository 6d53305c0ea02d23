#include "optimize/passes.h"
void fold_linear_regions(Live *live) {
    (void)live;
}

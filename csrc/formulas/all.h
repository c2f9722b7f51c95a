/* Every formula, over the lanes that the includer has chosen, or else over one number. The public
 * header reads these files once for each float type, and takes their guards away in between.
 *
 * A function named ht_op_* is a whole operation: it checks its input and takes a context.
 *
 * A lane's result never depends on its neighbours. So a branch on ht_any() may only skip work, and
 * whatever it guards is merged in with a select. */
#include "context.h"
#include "vector.h"
#include "coefficients.h"
#include "trigonometry.h"
#include "quaternion.h"
#include "matrix.h"
#include "gibbs.h"
#include "rotvec.h"
#include "euler.h"
#include "between.h"
#include "spinor.h"
#include "jacobian.h"
#include "rates.h"
#include "anchor.h"
#include "pose.h"
#include "affine.h"
#include "placement.h"
#include "screw.h"
#include "segment.h"
#include "spline.h"
#include "samples.h"
#include "transform.h"
#include "rows.h"

/* Whether a stored file belongs to the problem at hand. */
#ifndef FTCT_SAME_PROBLEM_H
#define FTCT_SAME_PROBLEM_H

#include "src/io/archive/metadata.h"

/* FTCT_BAD_INPUT, with a cause but no cure, unless both have the same fields, ends and boundaries.
 */
ftct_status metadata_same_box(const Domain *stored, const Domain *wanted);

/* FTCT_BAD_INPUT, naming the difference, unless both describe the same problem. Spare grids, which
 * depend on the recovery policy, make no difference. */
ftct_status metadata_same_problem(const Metadata *stored, const Metadata *wanted);

#endif

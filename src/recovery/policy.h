/* What to do about failed grids, as pure decisions. */
#ifndef FTCT_POLICY_H
#define FTCT_POLICY_H

#include "src/recovery/decision.h"
#include "src/scheme/scheme.h"

/* True if this grid is computed again whatever else fails, so that its owner need ask nobody. */
bool policy_resubmits_at_once(const Policy *policy, const ftct_scheme *scheme, size_t grid);

/* Fills in `decision`, whose arrays are the caller's. The same arguments give the same decision. */
ftct_status policy_decide(const Policy *policy, const ftct_scheme *scheme, const bool *lost,
                          Decision *decision);

#endif

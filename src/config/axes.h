/* From the options to the box and its axes. */
#ifndef FTCT_CONFIG_AXES_H
#define FTCT_CONFIG_AXES_H

#include "src/config/options.h"
#include "src/grid/domain.h"

ftct_status options_domain(const ftct_options *options, Domain *domain);

/* For each axis of a checked domain, the entry that makes it passive, or NULL. */
ftct_status options_passive_axes(const ftct_options *options, const Domain *domain,
                                 const Entry *passive[MAX_DIM]);

#endif

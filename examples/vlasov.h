#ifndef EXAMPLES_VLASOV_H
#define EXAMPLES_VLASOV_H

#include <ftct.h>

/* Half the integral of |E|^2 over space, for ftct_run_combine_scalar. */
double electric_energy(void *user, const ftct_grid *grid);

#endif

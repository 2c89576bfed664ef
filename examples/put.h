#ifndef EXAMPLES_PUT_H
#define EXAMPLES_PUT_H

#include <ftct.h>

enum { ASSETS = 5 };

typedef struct {
    double price;
    double delta, gamma; /* its derivatives by the price of the first asset */
} Greeks;

/* From the solution at the origin, and its first two derivatives along the first axis. */
Greeks put_greeks(const double *derivatives);

/* At the point `x` of the domain. */
double put_exact_price(const double *x);

Greeks put_closed_form(void);

#endif

/* What the programs that test the installed library share. They see the public API alone. */
#ifndef FTCT_API_TEST_H
#define FTCT_API_TEST_H

#include <ftct.h>
#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PI 3.141592653589793

/* Each ends the program unless it holds. */
#define CHECK(condition) ((condition) ? (void)0 : end_test(#condition, __FILE__, __LINE__))
#define OK(call) ((call) == FTCT_OK ? (void)0 : end_test(ftct_message(), __FILE__, __LINE__))
_Noreturn void end_test(const char *why, const char *file, int line);

/* New options, from names and values in turn. */
#define OPTIONS(...) options_from((const char *const[]){__VA_ARGS__, NULL})
ftct_options *options_from(const char *const *pairs);

/* Makes a grid's first attempt in a round fail. */
void lose(ftct_options *options, const ftct_scheme *scheme, int round, size_t grid);

int level_sum(const ftct_scheme *scheme, size_t grid);
double figure(ftct_run *run, const char *key);

/* A seeded stream in [0, 1), the same on every rank. */
double uniform(void);

/* Diffusion of three fields on [-2,3] x [0,10], insulated at the ends of the first axis and
 * periodic in the second. Each step keeps the trapezoidal mass. */
enum { DIFFUSION_FIELDS = 3 };
typedef struct {
    atomic_int setups, releases;
    atomic_int failure; /* the status that the next call of advance returns */
} Diffusion;

ftct_options *diffusion_options(void);
ftct_solver *diffusion_solver(Diffusion *diffusion);

/* Runs it to the end, frees the run, and gives its error. */
double finish_diffusion(ftct_run *run);

#endif

/* Saying where the solver was when it crashed, or called exit. */
#ifndef FTCT_CRASHES_H
#define FTCT_CRASHES_H

/* Call it before MPI starts, which would else take the signals for itself. */
void catch_crashes(void);

#endif

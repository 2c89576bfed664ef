/* An array of doubles behind a StarPU handle. */
#ifndef FTCT_DATA_H
#define FTCT_DATA_H

#include <starpu.h>

#include "ftct/status.h"

typedef struct Data {
    starpu_data_handle_t handle; /* NULL until it is created */
    double *values;
    int64_t length;
    const struct Data *lender; /* whose array holds the values, or NULL */
    int64_t last_writer;       /* a node of the journal */
    double path; /* the seconds of the longest chain of tasks that led to its values */
} Data;

ftct_status data_create(Data *data, int64_t length);

/* A second handle on a part of an array. StarPU does not order its users with the lender's. */
void data_borrow(Data *data, const Data *lender, int64_t offset, int64_t length);

/* Waits for the tasks that use it. Harmless on zeroed or destroyed data. */
void data_destroy(Data *data);

/* Lends the values to the calling thread, once the tasks before have ended. */
ftct_status data_acquire(const Data *data, bool to_write);
void data_release(const Data *data);

/* A handle on any bytes. */
starpu_data_handle_t data_register_bytes(void *bytes, size_t size);

#endif

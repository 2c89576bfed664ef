/* Lossy compression of bundles with zfp. A packet's first value is the number of bytes after it. */
#ifndef FTCT_COMPRESS_H
#define FTCT_COMPRESS_H

#include "codelets/task.h"

/* FTCT_BAD_INPUT if this build has no zfp. */
ftct_status compress_check(void);

/* The doubles that hold the packet of any `length` values. */
int64_t compress_packet_length(int64_t length);

void submit_compress(const TaskOptions *options, Data *packet, Data *bundle, double tolerance);

void submit_decompress(const TaskOptions *options, Data *bundle, Data *packet, double tolerance);

/* Rounds each value to a multiple of `step`, which is a power of two. */
void submit_round(const TaskOptions *options, Data *bundle, double step);

#endif

/* Moving tiles between a rank's bundles and the inboxes of its children. All parts of these gathers
 * are whole tiles. */
#ifndef FTCT_REDUCE_H
#define FTCT_REDUCE_H

#include "codelets/gather.h"
#include "codelets/task.h"

/* Adds other ranks' partial sums to a bundle, in the order of the parts. */
void submit_reduce(const TaskOptions *options, Data *bundle, const Gather *partial_sums);

/* Fills an inbox with the totals of its tiles. */
void submit_collect(const TaskOptions *options, Data *inbox, const Gather *totals);

/* Holds back the readers of `gate` until the inputs of `awaited`, which has no targets, are there.
 */
void submit_gate(const TaskOptions *options, Data *gate, const Gather *awaited);

#endif

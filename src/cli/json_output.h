/* Building and printing a report. Each function takes over the value that it is given. A failed
 * allocation turns the container into NULL, so that one check at the end covers them all. */
#ifndef FTCT_JSON_OUTPUT_H
#define FTCT_JSON_OUTPUT_H

#include <jansson.h>

#include "ftct/status.h"

/* An integer if it is one, and null unless it is finite. */
json_t *json_figure(double value);

void json_add(json_t **array, json_t *value);
void json_put(json_t **object, const char *key, json_t *value);

/* On one line of standard output. */
ftct_status json_print(json_t *report);

#endif

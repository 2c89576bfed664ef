#include "src/cli/json_output.h"

#include <math.h>

#include "codelets/kernels/finite.h"

json_t *json_figure(double value)
{
    if (!is_finite(value))
        return json_null();
    return value == rint(value) && fabs(value) < 0x1p63 ? json_integer((json_int_t)value)
                                                        : json_real(value);
}

void json_add(json_t **array, json_t *value)
{
    if (json_array_append_new(*array, value) != 0) {
        json_decref(*array);
        *array = NULL;
    }
}

void json_put(json_t **object, const char *key, json_t *value)
{
    if (json_object_set_new(*object, key, value) != 0) {
        json_decref(*object);
        *object = NULL;
    }
}

ftct_status json_print(json_t *report)
{
    char *text = report ? json_dumps(report, 0) : NULL;
    json_decref(report);
    if (!text)
        return ftct_fail(FTCT_NO_MEMORY, "out of memory for the report; leave out --json");
    puts(text);
    free(text);
    return FTCT_OK;
}

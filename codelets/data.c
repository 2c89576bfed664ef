#include "codelets/data.h"

#include <string.h>

#include "codelets/workspace.h"

starpu_data_handle_t data_register_bytes(void *bytes, size_t size)
{
    /* A variable, since the length of StarPU's vectors has only 32 bits. */
    struct starpu_variable_interface variable = {.id = STARPU_VARIABLE_INTERFACE_ID,
                                                 .ptr = (uintptr_t)bytes,
                                                 .dev_handle = (uintptr_t)bytes,
                                                 .elemsize = size};
    /* starpu_variable_data_register would read both ends of a new array before its neighbours are
     * mapped, and so keep them all off huge pages. */
    starpu_data_handle_t handle = NULL;
    starpu_data_register(&handle, STARPU_MAIN_RAM, &variable, &starpu_interface_variable_ops);
    return handle;
}

ftct_status data_create(Data *data, int64_t length)
{
    *data = (Data){.values = array_allocate((size_t)length), .length = length};
    if (!data->values)
        return FTCT_NO_MEMORY;
    data->handle = data_register_bytes(data->values, (size_t)length * sizeof *data->values);
    return FTCT_OK;
}

void data_borrow(Data *data, const Data *lender, int64_t offset, int64_t length)
{
    *data = (Data){.values = lender->values + offset, .length = length, .lender = lender};
    data->handle = data_register_bytes(data->values, (size_t)length * sizeof *data->values);
}

void data_destroy(Data *data)
{
    if (data->handle)
        starpu_data_unregister(data->handle);
    if (data->handle && !data->lender)
        array_free(data->values, (size_t)data->length);
    *data = (Data){0};
}

ftct_status data_acquire(const Data *data, bool to_write)
{
    const int error = starpu_data_acquire(data->handle, to_write ? STARPU_RW : STARPU_R);
    if (error != 0)
        return ftct_fail(FTCT_RUNTIME_ERROR,
                         "StarPU withheld an array: %s; call ftct from outside any task",
                         strerror(-error));
    return FTCT_OK;
}

void data_release(const Data *data)
{
    starpu_data_release(data->handle);
}

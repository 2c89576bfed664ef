#include "src/solvers/plugin_file.h"

#include <dlfcn.h>
#include <string.h>

#include "src/base/base.h"
#include "src/solvers/own_symbols.h"

bool plugin_file_is_named(const char *value)
{
    return strpbrk(value, "/.") != NULL;
}

ftct_status plugin_file_open(const char *path, const char *what, void **handle)
{
    /* A bare name means the file here, not one on the library path. */
    char *file = NULL;
    FTCT_TRY(format_text(&file, "%s%s", strchr(path, '/') ? "" : "./", path));
    *handle = dlopen(file, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    free(file);
    if (!*handle)
        return ftct_fail(FTCT_BAD_INPUT,
                         "cannot load the %s: %s; name a shared object built with "
                         "`cc -shared -fPIC`",
                         what, dlerror());
    return own_symbols_bind(*handle);
}

AnyFunction *plugin_file_function(void *handle, const char *name)
{
    const void *symbol = dlsym(handle, name);
    AnyFunction *function = NULL;
    memcpy(&function, &symbol, sizeof function);
    return function;
}

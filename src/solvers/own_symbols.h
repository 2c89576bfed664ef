/* Making a plugin's own functions and variables win over others of the same name. */
#ifndef FTCT_OWN_SYMBOLS_H
#define FTCT_OWN_SYMBOLS_H

#include "ftct/status.h"

/* `plugin` comes from dlopen with RTLD_NOW. The libraries that came with it are mended too. */
ftct_status own_symbols_bind(void *plugin);

#endif

#include "ftct/status.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "src/base/base.h"

static _Thread_local char message[MESSAGE_SIZE];

const char *ftct_message(void)
{
    return message;
}

ftct_status ftct_fail(ftct_status status, const char *format, ...)
{
    char text[MESSAGE_SIZE]; /* apart from `message`, which may be among the arguments */
    va_list arguments;
    va_start(arguments, format);
    if (vsnprintf(text, sizeof text, format, arguments) < 0)
        text[0] = '\0';
    va_end(arguments);
    memcpy(message, text, strlen(text) + 1);
    return status;
}

const char *ftct_version(void)
{
    return PACKAGE_VERSION;
}

libinternal_la_SOURCES += %D%/entries.c

include %D%/fortran/local.mk
include %D%/python/local.mk

install-data-hook: install-fortran install-python
uninstall-hook: uninstall-fortran uninstall-python
.PHONY: install-fortran install-python uninstall-fortran uninstall-python

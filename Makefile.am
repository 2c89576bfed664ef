ACLOCAL_AMFLAGS = -I m4

WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wcast-qual -Wformat=2 -Wundef -Wvla -Wwrite-strings
AM_CPPFLAGS = -include config.h -I$(srcdir)/include -I$(srcdir) \
	$(STARPU_CFLAGS:-I%=-isystem %) $(DEPENDENCY_CFLAGS:-I%=-isystem %)
AM_CFLAGS = -std=c11 -ffp-contract=fast -fvisibility=hidden $(OPENMP_CFLAGS) $(WARNINGS)

lib_LTLIBRARIES = libftct.la
libftct_la_SOURCES =
libftct_la_LIBADD = libinternal.la
libftct_la_LDFLAGS = -version-info 0:0:0

# The unit tests link this, to reach what the shared library hides.
noinst_LTLIBRARIES = libinternal.la libbase.la
libinternal_la_SOURCES = src/base/status.c
libinternal_la_LIBADD = libbase.la $(STARPU_LIBS) $(DEPENDENCY_LIBS)

# The library and the program each have a copy.
libbase_la_SOURCES = src/base/base.c src/base/base.h src/base/whole_file.c src/base/whole_file.h

bin_PROGRAMS =
check_PROGRAMS =
TESTS =
EXTRA_DIST =

include codelets/kernels/local.mk
include codelets/local.mk
include src/grid/local.mk
include src/io/local.mk
include src/launch/local.mk
include src/recovery/local.mk
include src/runtime/local.mk
include src/scheme/local.mk
include src/solvers/local.mk
include src/cli/local.mk
include tests/local.mk

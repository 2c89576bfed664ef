ACLOCAL_AMFLAGS = -I m4

STRICT_FLAGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wcast-qual -Wformat=2 -Wundef -Wvla -Wwrite-strings
AM_CPPFLAGS = -include config.h -I$(srcdir)/include -I$(srcdir) \
	$(STARPU_CFLAGS:-I%=-isystem %) $(DEPENDENCY_CFLAGS:-I%=-isystem %)
AM_CFLAGS = -std=c11 -ffp-contract=fast -fvisibility=hidden $(OPENMP_CFLAGS) $(STRICT_FLAGS) $(WERROR)

# This must follow the user's CFLAGS, which automake's own variables precede.
codelets/kernels/%.lo src/cli/bench/baselines.o: CFLAGS += $(KERNEL_CFLAGS)

# So must this. With -ffast-math a compiler assumes that there is no NaN or infinity, but input has
# them, and limits and missing figures use them. The kernels test bits, and may keep the flag.
src/%.lo src/%.o: CFLAGS += -fno-finite-math-only

# An installed program finds the library relative to itself, under any prefix and without ldconfig.
AM_LDFLAGS = -Wl,-rpath,'$$ORIGIN/$(shell realpath -ms --relative-to='$(bindir)' '$(libdir)')'

lib_LTLIBRARIES = libftct.la
libftct_la_SOURCES =
libftct_la_LIBADD = libinternal.la
libftct_la_LDFLAGS = -version-info 1:0:1 -export-symbols-regex '^ftct_'

include_HEADERS = include/ftct.h include/ftct_mpi.h
pkginclude_HEADERS = include/ftct/launch.h include/ftct/options.h include/ftct/plan.h \
	include/ftct/run.h include/ftct/scheme.h include/ftct/solution.h include/ftct/solver.h \
	include/ftct/predict.h include/ftct/scheduler.h include/ftct/status.h

# The unit tests link this, to reach what the shared library hides.
noinst_LTLIBRARIES = libinternal.la libbase.la
libinternal_la_SOURCES = src/base/status.c
libinternal_la_LIBADD = libbase.la $(STARPU_LIBS) $(DEPENDENCY_LIBS)

# The library and the program each have a copy.
libbase_la_SOURCES = \
	src/base/base.c src/base/base.h src/base/directory.c src/base/directory.h \
	src/base/memory_room.c src/base/memory_room.h src/base/names.c src/base/names.h \
	src/base/parse.c src/base/parse.h src/base/paths.c src/base/paths.h src/base/shares.h \
	src/base/text.c src/base/text.h src/base/whole_file.c src/base/whole_file.h

bin_PROGRAMS =
check_PROGRAMS =
TESTS =
EXTRA_DIST = bootstrap ftct.pc.in .clang-format .clang-tidy .flake8
documents = $(wildcard $(addprefix $(srcdir)/,README.md docs/*.md docs/images/*))
nobase_dist_doc_DATA = LICENSE $(patsubst $(srcdir)/%,%,$(documents))
dist_man_MANS =
CLEANFILES =

include codelets/kernels/local.mk
include codelets/local.mk
include src/scheme/local.mk
include src/grid/local.mk
include src/recovery/local.mk
include src/io/text/local.mk
include src/io/hdf5/local.mk
include src/io/archive/local.mk
include src/config/local.mk
include src/solvers/local.mk
include src/solution/local.mk
include src/plan/local.mk
include src/launch/local.mk
include src/runtime/platform/local.mk
include src/runtime/grids/local.mk
include src/runtime/combine/local.mk
include src/runtime/diagnose/local.mk
include src/runtime/restart/local.mk
include src/runtime/local.mk
include src/cli/local.mk
include bindings/local.mk
include tests/local.mk
include examples/local.mk
include man/local.mk

# Written at installation, since `make install prefix=...` may change its paths.
pkgconfigdir = $(libdir)/pkgconfig
install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(pkgconfigdir)'
	sed -e 's|[@]prefix@|$(prefix)|; s|[@]libdir@|$(libdir)|; s|[@]includedir@|$(includedir)|' \
	    -e 's|[@]pythondir@|$(pythondir)|; s|[@]STARPU_FLAGS@|$(STARPU_CFLAGS:-I%=-isystem %) $(STARPU_LIBS)|' \
	    -e 's|[@]VERSION@|$(VERSION)|' $(if $(filter /usr/lib%,$(libdir)),-e '/^Libs/s| -Wl[^ ]*||') \
	    $(srcdir)/ftct.pc.in >'$(DESTDIR)$(pkgconfigdir)/ftct.pc'
	chmod 644 '$(DESTDIR)$(pkgconfigdir)/ftct.pc'

uninstall-local:
	rm -f '$(DESTDIR)$(pkgconfigdir)/ftct.pc'

# `all` starts a second make, which must not build the library while this one does.
check-programs: all
	$(MAKE) $(AM_MAKEFLAGS) $(check_PROGRAMS) $(check_LTLIBRARIES)

check-unit:
	$(MAKE) $(AM_MAKEFLAGS) check-TESTS TESTS='$(unit_tests)' check_PROGRAMS='$(unit_tests)'

check-long:
	$(MAKE) $(AM_MAKEFLAGS) check TESTS='$(long_tests)' TEST_SUITE_LOG=test-suite-long.log

if !CAN_TEST
$(addsuffix .o,$(unit_tests)) $(tests_libunit_la_OBJECTS): missing-for-tests
missing-for-tests:
	@echo 'The tests need the packages$(MISSING_FOR_TESTS): install them, and configure again.' >&2
	@false
endif

# One target a file, so that `make -j tidy` works.
FILES = $(shell cd $(srcdir) && find benchmarks bindings codelets examples src tests -name '*.c' ! -path 'tests/data/*' | sort)
tidy:
	@$(MAKE) $(AM_MAKEFLAGS) --no-print-directory -k $(FILES:%=tidy/%)

tidy/%: config.h
	@echo '  TIDY     $*'
	@clang-tidy --quiet $(srcdir)/$* -- -I. $(AM_CPPFLAGS) $(CPPFLAGS) -std=c11 -fopenmp \
	    -fno-caret-diagnostics $(if $(filter %_simd.c,$*),$(tidy_simd_flags))
if X86_KERNELS
tidy_simd_flags = $(libavx2_la_CFLAGS)
else
tidy_simd_flags = $(libportable_la_CFLAGS)
endif

.PHONY: check-programs check-unit check-long missing-for-tests tidy

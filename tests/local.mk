TEST_EXTENSIONS = .sh
SH_LOG_COMPILER = bash
AM_TESTS_ENVIRONMENT = export FTCT='$(abs_top_builddir)/ftct' MPIEXEC='$(MPIEXEC)' CC='$(CC)' \
	top_srcdir='$(abs_top_srcdir)' top_builddir='$(abs_top_builddir)';

check_LTLIBRARIES = tests/libunit.la
tests_libunit_la_SOURCES = tests/unit/unit.c tests/unit/unit.h
tests_libunit_la_LIBADD = libinternal.la $(CUNIT_LIBS)

# The AVX-512 kernels' code, built so that any CPU can test it.
check_LTLIBRARIES += tests/libwide.la
tests_libunit_la_LIBADD += tests/libwide.la
tests_libwide_la_SOURCES = $(simd_sources)
tests_libwide_la_CFLAGS = $(AM_CFLAGS) -DSIMD_ISA=wide -DSIMD_LANES=8 -Wno-psabi

# Each is built from the source of its name, and linked with LDADD.
LDADD = tests/libunit.la
unit_tests =
unit_tests += tests/unit/advection_kernels
unit_tests += tests/unit/whole_file
unit_tests += tests/unit/planning
unit_tests += tests/unit/parse
unit_tests += tests/unit/options
unit_tests += tests/unit/input_files
unit_tests += tests/unit/points_csv
unit_tests += tests/unit/launch
unit_tests += tests/unit/scheme tests/unit/coefficients tests/unit/policy
unit_tests += tests/unit/predict
unit_tests += tests/unit/hierarchy
unit_tests += tests/unit/box tests/unit/lifting
EXTRA_DIST += tests/unit/lifting_reference.h
unit_tests += tests/unit/block_file tests/unit/checkpoint_dir tests/unit/solution
EXTRA_DIST += tests/unit/sample_snapshot.h
unit_tests += tests/unit/chart
tests_unit_chart_SOURCES = tests/unit/chart.c src/cli/chart.c

system_tests =
system_tests += tests/system/advection.sh
system_tests += tests/system/bench.sh
system_tests += tests/system/launch.sh tests/system/lost_host.sh tests/system/checkpoints.sh
system_tests += tests/system/eval.sh tests/system/plot.sh
system_tests += tests/system/input.sh tests/system/reference_page.sh
EXTRA_DIST += tests/system/ramp_plugin.c
EXTRA_DIST += tests/data/checkpoint-version-1.h5 tests/data/checkpoint-version-1.csv
system_tests += tests/system/reference.sh tests/system/faults.sh tests/system/slabs.sh
system_tests += tests/system/communication.sh tests/system/resources.sh

# An rpath makes libtool build a plugin as a shared object, though it is never installed.
check_LTLIBRARIES += tests/system/moody.la
tests_system_moody_la_LDFLAGS = -module -avoid-version -rpath /nowhere
tests_system_moody_la_LIBADD = libftct.la -lm
system_tests += tests/system/scheme.sh tests/system/study.sh

# For `make check-long`.
long_tests =
long_tests += tests/system/paper.sh tests/system/endurance.sh
long_tests += tests/system/kill_campaign.sh tests/system/launch_mishaps.sh

# These install to a temporary prefix, and build the examples and tests/api/ against it.
system_tests += tests/system/install.sh tests/system/manual.sh tests/system/api.sh
system_tests += tests/system/heat.sh tests/system/landau.sh
long_tests += tests/system/release.sh
EXTRA_DIST += tests/system/installed.sh tests/api
AM_TESTS_ENVIRONMENT += export MPICC='$(or $(MPICC),$(CC))' STRICT_FLAGS='$(STRICT_FLAGS) $(WERROR)' \
	STARPU_FLAGS='$(STARPU_CFLAGS:-I%=-isystem %) $(STARPU_LIBS)';

check_PROGRAMS += $(unit_tests)
TESTS += $(unit_tests) $(system_tests)
EXTRA_DIST += tests/system/lib.sh $(system_tests) $(long_tests)
EXTRA_DIST += tests/unit/least_losses.h tests/unit/schemes.h

# A solver that kills its own rank on cue, as a plugin and inside a user's program.
check_LTLIBRARIES += tests/system/mortal.la
tests_system_mortal_la_LDFLAGS = -module -avoid-version -rpath /nowhere
tests_system_mortal_la_LIBADD = libftct.la -lm
check_PROGRAMS += tests/system/mortal_program
tests_system_mortal_program_SOURCES = tests/system/mortal_program.c tests/system/mortal.c
tests_system_mortal_program_CFLAGS = $(AM_CFLAGS)
tests_system_mortal_program_LDADD = libftct.la -lm
EXTRA_DIST += tests/system/survival.sh

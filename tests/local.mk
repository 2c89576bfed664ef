TEST_EXTENSIONS = .sh
SH_LOG_COMPILER = bash
AM_TESTS_ENVIRONMENT = export FTCT='$(abs_top_builddir)/ftct' MPIEXEC='$(MPIEXEC)' CC='$(CC)' \
	MPICC='$(or $(MPICC),$(CC))' STRICT_FLAGS='$(STRICT_FLAGS) $(WERROR)' \
	STARPU_FLAGS='$(STARPU_CFLAGS:-I%=-isystem %) $(STARPU_LIBS)' \
	SANITIZER_FLAGS='$(filter -fsanitize=%,$(CFLAGS))' \
	FC='$(if $(fmoddir),$(FC))' FC_STRICT_FLAGS='$(FC_STRICT_FLAGS)' PYTHON='$(PYTHON)' \
	top_srcdir='$(abs_top_srcdir)' top_builddir='$(abs_top_builddir)';

# Each is built from the source of its name, and linked with LDADD.
unit_tests = \
	tests/unit/advection_kernels \
	tests/unit/archive \
	tests/unit/box \
	tests/unit/chain_state \
	tests/unit/chart \
	tests/unit/checkpoint_dir \
	tests/unit/coefficients \
	tests/unit/cores \
	tests/unit/finite \
	tests/unit/graph \
	tests/unit/hierarchy \
	tests/unit/input_files \
	tests/unit/interpolant \
	tests/unit/launch \
	tests/unit/lending \
	tests/unit/lifting \
	tests/unit/measure \
	tests/unit/mpi_nap \
	tests/unit/options \
	tests/unit/parse \
	tests/unit/planning \
	tests/unit/points_csv \
	tests/unit/policy \
	tests/unit/predict \
	tests/unit/released_grids \
	tests/unit/round_state \
	tests/unit/scheme \
	tests/unit/solution \
	tests/unit/start \
	tests/unit/whole_file
LDADD = tests/libunit.la
tests_unit_mpi_nap_SOURCES = tests/unit/mpi_nap.c src/cli/mpi_nap.c
tests_unit_chart_SOURCES = tests/unit/chart.c src/cli/plot/chart.c
tests/unit/finite.o: CFLAGS += -ffinite-math-only

system_tests = \
	tests/system/advection.sh \
	tests/system/advice.sh \
	tests/system/axes.sh \
	tests/system/bench.sh \
	tests/system/borrowing.sh \
	tests/system/checkpoints.sh \
	tests/system/communication.sh \
	tests/system/corruption.sh \
	tests/system/discotec.sh \
	tests/system/estimate.sh \
	tests/system/eval.sh \
	tests/system/faults.sh \
	tests/system/input.sh \
	tests/system/laboratory.sh \
	tests/system/launch.sh \
	tests/system/launchers.sh \
	tests/system/lost_host.sh \
	tests/system/order.sh \
	tests/system/parallel.sh \
	tests/system/platform.sh \
	tests/system/one_solution.sh \
	tests/system/plot.sh \
	tests/system/promises.sh \
	tests/system/reference.sh \
	tests/system/reference_page.sh \
	tests/system/resources.sh \
	tests/system/scheme.sh \
	tests/system/series.sh \
	tests/system/simulate.sh \
	tests/system/slabs.sh \
	tests/system/sleep.sh \
	tests/system/solver_bugs.sh \
	tests/system/start.sh \
	tests/system/study.sh \
	tests/system/tolerance.sh

# These install to a temporary prefix, and build the examples and tests/api/ against it.
system_tests += \
	tests/system/api.sh \
	tests/system/fortran.sh \
	tests/system/heat.sh \
	tests/system/install.sh \
	tests/system/landau.sh \
	tests/system/python.sh \
	tests/system/manual.sh

# For `make check-long`.
long_tests = \
	tests/system/aarch64.sh \
	tests/system/advice_long.sh \
	tests/system/corruption_campaign.sh \
	tests/system/endurance.sh \
	tests/system/estimate_campaign.sh \
	tests/system/kill_campaign.sh \
	tests/system/launch_mishaps.sh \
	tests/system/one_solution_long.sh \
	tests/system/paper.sh \
	tests/system/own_scheduler.sh \
	tests/system/parallel_mishaps.sh \
	tests/system/python_jobs.sh \
	tests/system/release.sh \
	tests/system/slurm.sh \
	tests/system/tolerance_campaign.sh

TESTS += $(unit_tests) $(system_tests)
check_PROGRAMS += $(unit_tests)
EXTRA_DIST += benchmarks
EXTRA_DIST += $(system_tests) $(long_tests) tests/api tests/bindings tests/data \
	tests/system/installed.sh tests/system/interface.sh tests/system/lib.sh tests/system/ramp_plugin.c \
	tests/system/cross tests/system/following.sh tests/system/slurm_cluster.sh \
	tests/system/survival.sh tests/unit/least_losses.h tests/unit/lifting_reference.h \
	tests/unit/sample_metadata.h tests/unit/schemes.h

check_LTLIBRARIES = tests/libunit.la
tests_libunit_la_SOURCES = tests/unit/unit.c tests/unit/unit.h
tests_libunit_la_LIBADD = tests/libwide.la libinternal.la $(CUNIT_LIBS)

# The AVX-512 kernels' code, built so that any CPU can test it, and with the flag that blinds
# a careless test for finite values.
check_LTLIBRARIES += tests/libwide.la
tests_libwide_la_SOURCES = $(simd_sources)
tests_libwide_la_CFLAGS = $(AM_CFLAGS) -DSIMD_ISA=wide -DSIMD_LANES=8 -Wno-psabi -ffinite-math-only

# An rpath makes libtool build a plugin as a shared object, though it is never installed.
plugin_flags = -module -avoid-version -rpath /nowhere

# A solver that fails, dawdles and reports on cue.
check_LTLIBRARIES += tests/system/failing_solver.la
tests_system_failing_solver_la_LDFLAGS = $(plugin_flags)
tests_system_failing_solver_la_LIBADD = libftct.la -lm

# A solver that crashes, exits, hangs or overruns on cue. Its functions are visible, as a user's are.
check_LTLIBRARIES += tests/system/buggy_solver.la
tests_system_buggy_solver_la_CFLAGS = $(AM_CFLAGS) -fvisibility=default
tests_system_buggy_solver_la_LDFLAGS = $(plugin_flags)
tests_system_buggy_solver_la_LIBADD = libftct.la

# An MPI that hangs and fails on cue.
check_LTLIBRARIES += tests/system/failing_mpi.la
tests_system_failing_mpi_la_LDFLAGS = $(plugin_flags)
tests_system_failing_mpi_la_LIBADD = $(MPI_LIBS)

# A solver for every kind of axis.
check_LTLIBRARIES += tests/system/diffusing_solver.la
tests_system_diffusing_solver_la_LDFLAGS = $(plugin_flags)
tests_system_diffusing_solver_la_LIBADD = libftct.la -lm

# A program that prints what each way of reading a run gives.
check_PROGRAMS += tests/system/reading_program
tests_system_reading_program_LDADD = libftct.la -lm

# A solver that kills its own rank on cue, as a plugin and inside a user's program.
check_LTLIBRARIES += tests/system/killing_solver.la
tests_system_killing_solver_la_LDFLAGS = $(plugin_flags)
tests_system_killing_solver_la_LIBADD = libftct.la -lm
check_PROGRAMS += tests/system/killing_program
tests_system_killing_program_SOURCES = tests/system/killing_program.c tests/system/killing_solver.c
tests_system_killing_program_CFLAGS = $(AM_CFLAGS)
tests_system_killing_program_LDADD = libftct.la -lm

# A program that flips bits in many runs.
check_PROGRAMS += tests/system/flipping_program
tests_system_flipping_program_LDADD = libftct.la

# A program that reads each grid's own result.
check_PROGRAMS += tests/system/own_results
tests_system_own_results_SOURCES = tests/system/own_results.c tests/system/killing_solver.c
tests_system_own_results_CFLAGS = $(AM_CFLAGS)
tests_system_own_results_LDADD = libftct.la -lm

# Two ranks that may disagree on the size of a message.
check_PROGRAMS += tests/system/message_sizes
tests_system_message_sizes_LDADD = libinternal.la

# A solver that is itself parallel, on any boxes and in any array.
check_LTLIBRARIES += tests/system/parallel_solver.la
tests_system_parallel_solver_la_LDFLAGS = $(plugin_flags)
tests_system_parallel_solver_la_LIBADD = libftct.la -lm $(MPI_LIBS)

# A scheduling policy that prints what it sees.
check_LTLIBRARIES += tests/system/watching_policy.la
tests_system_watching_policy_la_LDFLAGS = $(plugin_flags)
tests_system_watching_policy_la_LIBADD = libftct.la $(STARPU_LIBS)

# A program that measures a run's true error over the domain.
check_PROGRAMS += tests/system/true_error
tests_system_true_error_LDADD = libftct.la -lm

# Advection of a product whose axes matter more or less.
check_LTLIBRARIES += tests/system/ripple_solver.la
tests_system_ripple_solver_la_LDFLAGS = $(plugin_flags)
tests_system_ripple_solver_la_LIBADD = libftct.la -lm

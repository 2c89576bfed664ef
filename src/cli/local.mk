bin_PROGRAMS += ftct
ftct_LDADD = libftct.la libbase.la $(JANSSON_LIBS) -lm $(MPI_LIBS)
ftct_SOURCES = \
	%D%/arguments.c %D%/arguments.h \
	%D%/bench/baselines.c %D%/bench/baselines.h \
	%D%/bench/bench.c \
	%D%/bench/costs.c %D%/bench/costs.h \
	%D%/bench/timed_run.c %D%/bench/timed_run.h \
	%D%/commands.h \
	%D%/crashes.c %D%/crashes.h \
	%D%/eval/eval.c \
	%D%/eval/exact_solution.c %D%/eval/exact_solution.h \
	%D%/eval/operations.c %D%/eval/operations.h \
	%D%/eval/print.c %D%/eval/print.h \
	%D%/json_output.c %D%/json_output.h \
	%D%/launch.c \
	%D%/main.c \
	%D%/mpi_nap.c \
	%D%/plot/chart.c %D%/plot/chart.h \
	%D%/plot/slice.c %D%/plot/slice.h \
	%D%/plot/slice_chart.c %D%/plot/slice_chart.h \
	%D%/plot/slice_plot.c %D%/plot/slice_plot.h \
	%D%/ranks.c %D%/ranks.h \
	%D%/run/progress.c %D%/run/progress.h \
	%D%/run/run.c \
	%D%/run/summary.c %D%/run/summary.h \
	%D%/scheme/plot.c \
	%D%/scheme/print.c \
	%D%/scheme/scheme.c \
	%D%/scheme/view.h \
	%D%/signals.c %D%/signals.h \
	%D%/study/cases.c %D%/study/cases.h \
	%D%/study/plot.c \
	%D%/study/print.c \
	%D%/study/study.c \
	%D%/study/timeline.c %D%/study/timeline.h

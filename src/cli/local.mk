bin_PROGRAMS += ftct
ftct_SOURCES = \
	%D%/arguments.c %D%/arguments.h %D%/bench.c %D%/bench.h %D%/bench_baselines.c \
	%D%/chart.c %D%/chart.h %D%/commands.h %D%/eval.c %D%/eval_print.c %D%/eval_print.h \
	%D%/eval_solver.c %D%/eval_solver.h %D%/json_output.c %D%/json_output.h %D%/launch.c \
	%D%/main.c %D%/mpi_nap.c %D%/progress.c %D%/progress.h %D%/run.c %D%/scheme.c \
	%D%/scheme_plot.c %D%/scheme_print.c %D%/scheme_view.h %D%/signals.c %D%/signals.h \
	%D%/slice.c %D%/slice.h %D%/slice_chart.c %D%/slice_chart.h \
	%D%/slice_plot.c %D%/slice_plot.h %D%/study.c %D%/study.h %D%/study_cases.c \
	%D%/study_plot.c %D%/study_print.c %D%/summary.c %D%/summary.h
ftct_LDADD = libftct.la libbase.la $(JANSSON_LIBS) -lm $(MPI_LIBS)

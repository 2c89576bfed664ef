libinternal_la_SOURCES += \
	%D%/accuracy_notes.c %D%/accuracy_notes.h \
	%D%/comparisons.c %D%/comparisons.h \
	%D%/contributions.c %D%/contributions.h \
	%D%/error_tally.c %D%/error_tally.h \
	%D%/estimate.c %D%/estimate.h \
	%D%/exact_error.c %D%/exact_error.h \
	%D%/observe.c %D%/observe.h \
	%D%/passing_probes.c %D%/passing_probes.h \
	%D%/probe_plan.c %D%/probe_plan.h \
	%D%/probes.c %D%/probes.h \
	%D%/run_report.c %D%/run_report.h \
	%D%/series.c %D%/series.h \
	%D%/stand_ins.c %D%/stand_ins.h \
	%D%/statistics.c %D%/statistics.h \
	%D%/trace.c %D%/trace.h

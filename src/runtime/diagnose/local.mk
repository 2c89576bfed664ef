libinternal_la_SOURCES += \
	%D%/accuracy_notes.c %D%/accuracy_notes.h \
	%D%/exact_error.c %D%/exact_error.h \
	%D%/observe.c %D%/observe.h \
	%D%/probes.c %D%/probes.h \
	%D%/run_report.c %D%/run_report.h \
	%D%/series.c %D%/series.h \
	%D%/statistics.c %D%/statistics.h \
	%D%/trace.c %D%/trace.h

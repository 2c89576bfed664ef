libinternal_la_SOURCES += \
	%D%/axes.c %D%/axes.h \
	%D%/dimension.c %D%/dimension.h \
	%D%/option.h \
	%D%/option_notes.c \
	%D%/option_parsers.c %D%/option_parsers.h \
	%D%/option_table.c %D%/option_table.h \
	%D%/options.c %D%/options.h \
	%D%/parameter_file.c \
	%D%/probe_points.c %D%/probe_points.h \
	%D%/recovery_query.c \
	%D%/scheme_options.c %D%/scheme_options.h \
	%D%/settings.c %D%/settings.h \
	%D%/solver_parameters.c \
	%D%/timing.c %D%/timing.h

libinternal_la_SOURCES += \
	%D%/geometry.c \
	%D%/option.h \
	%D%/option_parsers.c %D%/option_parsers.h \
	%D%/option_table.c %D%/option_table.h \
	%D%/options.c %D%/options.h \
	%D%/parameter_file.c \
	%D%/recovery_query.c \
	%D%/settings.c %D%/settings.h \
	%D%/solver_parameters.c

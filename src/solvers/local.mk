libinternal_la_SOURCES += \
	%D%/activity.c %D%/activity.h \
	%D%/advection.c %D%/advection.h \
	%D%/load.c \
	%D%/overflow.c %D%/overflow.h \
	%D%/own_symbols.c %D%/own_symbols.h \
	%D%/plugin_file.c %D%/plugin_file.h \
	%D%/profiles.c %D%/profiles.h \
	%D%/scalars.c \
	%D%/sleep.c %D%/sleep.h \
	%D%/solver.c %D%/solver.h

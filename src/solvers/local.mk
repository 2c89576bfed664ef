libinternal_la_SOURCES += \
	%D%/advection.c %D%/advection.h \
	%D%/load.c \
	%D%/solver.c %D%/solver.h

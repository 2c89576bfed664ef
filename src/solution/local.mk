libinternal_la_SOURCES += \
	%D%/full_grid.c \
	%D%/points.c \
	%D%/report.c \
	%D%/solution.c %D%/solution.h \
	%D%/xdmf.c %D%/xdmf.h

libinternal_la_SOURCES += \
	%D%/arrays.c %D%/arrays.h \
	%D%/evaluate.c \
	%D%/full_grid.c %D%/full_grid.h \
	%D%/grid_file.c \
	%D%/points.c \
	%D%/report.c \
	%D%/solution.c %D%/solution.h \
	%D%/terms.c %D%/terms.h \
	%D%/xdmf.c %D%/xdmf.h

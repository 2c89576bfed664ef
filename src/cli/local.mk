bin_PROGRAMS += ftct
ftct_SOURCES = %D%/main.c %D%/commands.h %D%/arguments.c %D%/arguments.h
ftct_LDADD = libftct.la libbase.la $(JANSSON_LIBS) -lm
ftct_SOURCES += %D%/launch.c
ftct_SOURCES += %D%/chart.c %D%/chart.h
ftct_SOURCES += %D%/slice.c %D%/slice.h %D%/slice_chart.c %D%/slice_chart.h
ftct_SOURCES += %D%/run.c %D%/progress.c %D%/progress.h %D%/summary.c %D%/summary.h %D%/mpi_nap.c

bin_PROGRAMS += ftct
ftct_SOURCES = %D%/main.c %D%/commands.h %D%/arguments.c %D%/arguments.h
ftct_LDADD = libftct.la libbase.la $(JANSSON_LIBS) -lm
ftct_SOURCES += %D%/launch.c
ftct_SOURCES += %D%/chart.c %D%/chart.h
ftct_SOURCES += %D%/slice.c %D%/slice.h %D%/slice_chart.c %D%/slice_chart.h

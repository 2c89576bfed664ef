bin_PROGRAMS += ftct
ftct_SOURCES = %D%/main.c %D%/commands.h %D%/arguments.c %D%/arguments.h
ftct_LDADD = libftct.la libbase.la $(JANSSON_LIBS) -lm
ftct_SOURCES += %D%/launch.c

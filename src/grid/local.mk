libinternal_la_SOURCES += %D%/view.c %D%/view.h

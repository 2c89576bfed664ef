libinternal_la_SOURCES += %D%/solver.c %D%/solver.h
libinternal_la_SOURCES += %D%/advection.c %D%/advection.h
libinternal_la_SOURCES += %D%/load.c

libinternal_la_SOURCES += %D%/solver.c %D%/solver.h

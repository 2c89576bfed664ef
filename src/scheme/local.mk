libinternal_la_SOURCES += %D%/bound.c %D%/bound.h
libinternal_la_SOURCES += %D%/downset.c %D%/downset.h
libinternal_la_SOURCES += %D%/level.c %D%/level.h
libinternal_la_SOURCES += %D%/scheme.c %D%/scheme.h

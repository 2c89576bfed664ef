libinternal_la_SOURCES += %D%/view.c %D%/view.h
libinternal_la_SOURCES += %D%/interpolate.c %D%/interpolate.h
libinternal_la_SOURCES += %D%/domain.c %D%/domain.h
libinternal_la_SOURCES += %D%/measure.c %D%/measure.h

libinternal_la_SOURCES += \
	%D%/bound.c %D%/bound.h \
	%D%/downset.c %D%/downset.h \
	%D%/level.c %D%/level.h \
	%D%/reading.c %D%/reading.h \
	%D%/scheme.c %D%/scheme.h

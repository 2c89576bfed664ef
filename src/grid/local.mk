libinternal_la_SOURCES += \
	%D%/domain.c %D%/domain.h \
	%D%/interpolate.c %D%/interpolate.h \
	%D%/measure.c %D%/measure.h \
	%D%/view.c %D%/view.h

libinternal_la_SOURCES += \
	%D%/description.c \
	%D%/domain.c %D%/domain.h \
	%D%/guard.c %D%/guard.h \
	%D%/interpolant.c %D%/interpolant.h \
	%D%/interpolate.c %D%/interpolate.h \
	%D%/measure.c %D%/measure.h \
	%D%/own_array.c %D%/own_array.h \
	%D%/quantity.c %D%/quantity.h \
	%D%/resample.c %D%/resample.h \
	%D%/stencil.c %D%/stencil.h \
	%D%/view.c %D%/view.h

libinternal_la_SOURCES += \
	%D%/combined.c %D%/combined.h \
	%D%/gather_builder.c %D%/gather_builder.h \
	%D%/reduction.c %D%/reduction.h

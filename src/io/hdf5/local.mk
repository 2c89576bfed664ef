libinternal_la_SOURCES += \
	%D%/checksum.c %D%/checksum.h \
	%D%/driver.c %D%/driver.h \
	%D%/file.c %D%/file.h \
	%D%/scales.c %D%/scales.h \
	%D%/seal.c %D%/seal.h

libinternal_la_SOURCES += \
	%D%/archive.h \
	%D%/array_axes.c %D%/array_axes.h \
	%D%/array_file.c %D%/array_file.h \
	%D%/checkpoint_dir.c %D%/checkpoint_dir.h \
	%D%/format.h \
	%D%/metadata.c %D%/metadata.h \
	%D%/metadata_file.c %D%/metadata_file.h \
	%D%/pages.c %D%/pages.h \
	%D%/reader.c \
	%D%/same_problem.c %D%/same_problem.h \
	%D%/writer.c

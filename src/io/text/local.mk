libinternal_la_SOURCES += \
	%D%/csv_header.c %D%/csv_header.h \
	%D%/csv_layout.c %D%/csv_layout.h \
	%D%/csv_row.c %D%/csv_row.h \
	%D%/ini_file.c %D%/ini_file.h \
	%D%/numbered_path.c %D%/numbered_path.h \
	%D%/points_csv.c %D%/points_csv.h \
	%D%/scheme_file.c %D%/scheme_file.h \
	%D%/series_file.c %D%/series_file.h \
	%D%/text_file.c %D%/text_file.h

libinternal_la_SOURCES += \
	%D%/block_file.h %D%/block_format.h %D%/block_reader.c %D%/block_writer.c \
	%D%/checkpoint_dir.c %D%/checkpoint_dir.h %D%/csv_row.c %D%/csv_row.h %D%/geometry.c \
	%D%/hdf5_checksum.c %D%/hdf5_checksum.h %D%/hdf5_driver.c %D%/hdf5_driver.h \
	%D%/hdf5_file.c %D%/hdf5_file.h %D%/ini_file.c %D%/ini_file.h \
	%D%/option_parsers.c %D%/option_parsers.h %D%/option_table.c %D%/option_table.h \
	%D%/options.c %D%/options.h %D%/parameter_file.c %D%/points_csv.c %D%/points_csv.h \
	%D%/scheme_file.c %D%/scheme_file.h %D%/settings.c %D%/settings.h \
	%D%/snapshot.c %D%/snapshot.h %D%/snapshot_file.c %D%/snapshot_file.h \
	%D%/solution.c %D%/solution.h %D%/solution_grid.c %D%/solution_points.c \
	%D%/solution_report.c %D%/solver_parameters.c %D%/text_file.c %D%/text_file.h \
	%D%/what_if.c %D%/xdmf.c %D%/xdmf.h

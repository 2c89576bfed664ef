libinternal_la_SOURCES += \
	%D%/checkpoint.c %D%/checkpoint.h \
	%D%/checkpoint_pace.h \
	%D%/combined_file.c %D%/combined_file.h \
	%D%/combined_pages.c %D%/combined_pages.h \
	%D%/earlier_ranks.c %D%/earlier_ranks.h \
	%D%/job_history.c %D%/job_history.h \
	%D%/regrid.c %D%/regrid.h \
	%D%/start.c %D%/start.h \
	%D%/start_solution.c %D%/start_solution.h \
	%D%/survivor_catalogue.c %D%/survivor_catalogue.h \
	%D%/survivor_files.c %D%/survivor_files.h \
	%D%/survivor_load.c %D%/survivor_load.h \
	%D%/survivor_save.c %D%/survivor_save.h

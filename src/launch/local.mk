libinternal_la_SOURCES += \
	%D%/argv.c %D%/argv.h \
	%D%/hosts.c %D%/hosts.h \
	%D%/job.c %D%/job.h \
	%D%/launch.c %D%/launch.h \
	%D%/link.c %D%/link.h \
	%D%/listener.c %D%/listener.h \
	%D%/note.c %D%/note.h \
	%D%/process_tree.c %D%/process_tree.h \
	%D%/protocol.c %D%/protocol.h \
	%D%/rank_table.c %D%/rank_table.h \
	%D%/scratch.c %D%/scratch.h \
	%D%/supervisor.c

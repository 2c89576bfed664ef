libinternal_la_SOURCES += \
	%D%/allocation.c %D%/allocation.h \
	%D%/argv.c %D%/argv.h \
	%D%/child.c %D%/child.h \
	%D%/descendants.c %D%/descendants.h \
	%D%/host_flags.c %D%/host_flags.h \
	%D%/hosts.c %D%/hosts.h \
	%D%/job.c %D%/job.h \
	%D%/launch.c %D%/launch.h \
	%D%/launcher.c %D%/launcher.h \
	%D%/link.c %D%/link.h \
	%D%/listener.c %D%/listener.h \
	%D%/marker_file.c %D%/marker_file.h \
	%D%/origin.c %D%/origin.h \
	%D%/protocol.c %D%/protocol.h \
	%D%/rank_table.c %D%/rank_table.h \
	%D%/scratch.c %D%/scratch.h \
	%D%/supervisor.c

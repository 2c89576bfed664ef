libinternal_la_SOURCES += \
	%D%/hosts.c %D%/hosts.h \
	%D%/job.c %D%/job.h \
	%D%/launch.c %D%/launch.h \
	%D%/link.c %D%/link.h \
	%D%/listener.c %D%/listener.h \
	%D%/note.c %D%/note.h \
	%D%/protocol.c %D%/protocol.h \
	%D%/roster.c %D%/roster.h \
	%D%/scratch.c %D%/scratch.h \
	%D%/session.c %D%/session.h \
	%D%/supervisor.c \
	%D%/words.c %D%/words.h

libinternal_la_SOURCES += %D%/link.c %D%/link.h %D%/protocol.c %D%/protocol.h
libinternal_la_SOURCES += %D%/hosts.c %D%/hosts.h %D%/job.c %D%/job.h %D%/launch.c %D%/launch.h
libinternal_la_SOURCES += %D%/listener.c %D%/listener.h %D%/roster.c %D%/roster.h %D%/scratch.c
libinternal_la_SOURCES += %D%/scratch.h %D%/session.c %D%/session.h %D%/supervisor.c %D%/words.c
libinternal_la_SOURCES += %D%/words.h %D%/note.c %D%/note.h

libinternal_la_SOURCES += %D%/link.c %D%/link.h %D%/protocol.c %D%/protocol.h

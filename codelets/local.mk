libinternal_la_SOURCES += \
	%D%/accumulate.c %D%/accumulate.h \
	%D%/assert.h \
	%D%/call.c %D%/call.h \
	%D%/compress.c %D%/compress.h \
	%D%/data.c %D%/data.h \
	%D%/gather.h %D%/glance.h \
	%D%/graph.c %D%/graph.h \
	%D%/halo.c %D%/halo.h \
	%D%/hierarchise.c %D%/hierarchise.h \
	%D%/journal.c %D%/journal.h \
	%D%/reduce.c %D%/reduce.h \
	%D%/sample.c %D%/sample.h \
	%D%/slab_work.c %D%/slab_work.h \
	%D%/task.c %D%/task.h \
	%D%/transfer.c %D%/transfer.h \
	%D%/workspace.c %D%/workspace.h %D%/yield.h

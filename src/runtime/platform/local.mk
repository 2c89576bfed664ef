libinternal_la_SOURCES += \
	%D%/cores.c %D%/cores.h \
	%D%/memory.c %D%/memory.h \
	%D%/mpi_world.c %D%/mpi_world.h \
	%D%/schedulers.c %D%/schedulers.h

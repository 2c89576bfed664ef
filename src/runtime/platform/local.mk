libinternal_la_SOURCES += \
	%D%/bus_cache.c %D%/bus_cache.h \
	%D%/calibrated_models.c %D%/calibrated_models.h \
	%D%/communicator.c %D%/communicator.h \
	%D%/cores.c %D%/cores.h \
	%D%/group_comm.c %D%/group_comm.h \
	%D%/memory.c %D%/memory.h \
	%D%/mpi_calls.c %D%/mpi_calls.h \
	%D%/mpi_world.c %D%/mpi_world.h \
	%D%/platform.c %D%/platform.h \
	%D%/prefix_sum.c %D%/prefix_sum.h \
	%D%/run_notes.c %D%/run_notes.h \
	%D%/schedulers.c %D%/schedulers.h \
	%D%/starpu_directory.c %D%/starpu_directory.h \
	%D%/starpu_variables.c %D%/starpu_variables.h \
	%D%/task_queries.c \
	%D%/workers.c %D%/workers.h

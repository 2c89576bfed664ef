libinternal_la_SOURCES += \
	%D%/balance.c %D%/balance.h %D%/chain.c %D%/chain.h %D%/checkpoint.c %D%/checkpoint.h \
	%D%/combination.c %D%/cores.c %D%/cores.h %D%/engine.c %D%/engine.h %D%/error.c \
	%D%/estate.c %D%/estate.h %D%/group.c %D%/group.h %D%/holdings.c %D%/job.c %D%/job.h \
	%D%/layout.c %D%/layout.h %D%/ledger.c %D%/ledger.h %D%/memory.c %D%/memory.h \
	%D%/models.c %D%/models.h %D%/observe.c %D%/observe.h %D%/placement.c %D%/placement.h \
	%D%/plan.c %D%/plan.h %D%/problem.c %D%/problem.h %D%/reduction.c \
	%D%/report.c %D%/report.h %D%/round.c %D%/round.h %D%/routes.c %D%/routes.h \
	%D%/run.c %D%/run.h %D%/salvage.c %D%/salvage.h %D%/schedulers.c %D%/schedulers.h \
	%D%/solving.c %D%/start.c %D%/store.c %D%/store.h %D%/store_file.c %D%/tiles.c \
	%D%/timeline.c %D%/timeline.h %D%/tree.h

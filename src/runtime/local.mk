libinternal_la_SOURCES += \
	%D%/balance.c %D%/balance.h \
	%D%/chain.c %D%/chain.h \
	%D%/checkpoint.c %D%/checkpoint.h \
	%D%/combination.c \
	%D%/engine.c %D%/engine.h \
	%D%/error.c \
	%D%/estate.c %D%/estate.h \
	%D%/group.c %D%/group.h \
	%D%/holdings.c \
	%D%/ledger.c %D%/ledger.h \
	%D%/models.c %D%/models.h \
	%D%/observe.c %D%/observe.h \
	%D%/reduction.c \
	%D%/report.c %D%/report.h \
	%D%/round.c %D%/round.h \
	%D%/run.c %D%/run.h \
	%D%/salvage.c %D%/salvage.h \
	%D%/solving.c \
	%D%/start.c \
	%D%/store.c %D%/store.h \
	%D%/store_file.c \
	%D%/timeline.c %D%/timeline.h

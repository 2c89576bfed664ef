libinternal_la_SOURCES += \
	%D%/balance.c %D%/balance.h \
	%D%/cuts.c %D%/cuts.h \
	%D%/distribution.h \
	%D%/footprint.c %D%/footprint.h \
	%D%/forecast.c %D%/forecast.h \
	%D%/groups.c %D%/groups.h \
	%D%/growth.c %D%/growth.h \
	%D%/hops.c %D%/hops.h \
	%D%/layout.c %D%/layout.h \
	%D%/lean.h \
	%D%/lending.c %D%/lending.h \
	%D%/packing.c %D%/packing.h \
	%D%/placement.c %D%/placement.h \
	%D%/plan.c %D%/plan.h \
	%D%/problem.c %D%/problem.h \
	%D%/round_steps.c %D%/round_steps.h \
	%D%/routes.c %D%/routes.h \
	%D%/tiles.c %D%/tiles.h \
	%D%/trades.c %D%/trades.h \
	%D%/tree.h

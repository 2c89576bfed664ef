libinternal_la_SOURCES += \
	%D%/bit_flips.c %D%/bit_flips.h \
	%D%/borrowing.c %D%/borrowing.h \
	%D%/chain.c %D%/chain.h \
	%D%/chain_state.c %D%/chain_state.h \
	%D%/decomposition.c %D%/decomposition.h \
	%D%/grid_context.h \
	%D%/halo_exchange.c %D%/halo_exchange.h \
	%D%/loan.c %D%/loan.h \
	%D%/local_grid.c %D%/local_grid.h \
	%D%/local_grids.c %D%/local_grids.h \
	%D%/next_step.c %D%/next_step.h \
	%D%/own_result.c %D%/own_result.h \
	%D%/slow_calls.c %D%/slow_calls.h \
	%D%/solver_calls.c %D%/solver_calls.h \
	%D%/turn.c %D%/turn.h \
	%D%/visit.c %D%/visit.h \
	%D%/work_counts.h

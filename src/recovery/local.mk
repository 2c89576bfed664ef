libinternal_la_SOURCES += \
	%D%/coefficient_problem.c %D%/coefficient_problem.h \
	%D%/decision.h \
	%D%/faults.c %D%/faults.h \
	%D%/glpk_model.c %D%/glpk_model.h \
	%D%/greedy.c %D%/greedy.h \
	%D%/ilp.c %D%/ilp.h \
	%D%/least_squares.c %D%/least_squares.h \
	%D%/limit.c %D%/limit.h \
	%D%/policy.c %D%/policy.h \
	%D%/predict.c %D%/predict.h \
	%D%/recombine.c %D%/recombine.h \
	%D%/set_packing.c %D%/set_packing.h \
	%D%/suspects.c %D%/suspects.h \
	%D%/top_layers.c %D%/top_layers.h

libinternal_la_SOURCES += \
	%D%/coefficient_problem.c %D%/coefficient_problem.h \
	%D%/faults.c %D%/faults.h \
	%D%/glpk_model.c %D%/glpk_model.h \
	%D%/greedy.c \
	%D%/ilp.c \
	%D%/least_squares.c \
	%D%/limit.c \
	%D%/policy.c %D%/policy.h \
	%D%/predict.c %D%/predict.h \
	%D%/recombine.c \
	%D%/set_packing.c %D%/set_packing.h \
	%D%/top_layers.c

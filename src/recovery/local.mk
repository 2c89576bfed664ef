libinternal_la_SOURCES += \
	%D%/faults.c %D%/faults.h %D%/glpk_model.c %D%/glpk_model.h %D%/greedy.c \
	%D%/least_squares.c %D%/limit.c %D%/policy.c %D%/policy.h %D%/predict.c %D%/predict.h \
	%D%/problem.c %D%/problem.h %D%/programme.c %D%/recombine.c \
	%D%/set_packing.c %D%/set_packing.h %D%/top_layers.c

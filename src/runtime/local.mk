libinternal_la_SOURCES += \
	%D%/advance.c \
	%D%/collective.c %D%/collective.h \
	%D%/combination.c %D%/combination.h \
	%D%/create.c \
	%D%/parts.c %D%/parts.h \
	%D%/queries.c \
	%D%/recording.c %D%/recording.h \
	%D%/results.c %D%/results.h \
	%D%/round.c %D%/round.h \
	%D%/round_state.c %D%/round_state.h \
	%D%/run.h \
	%D%/safekeeping.c %D%/safekeeping.h \
	%D%/simulation/activities.c %D%/simulation/activities.h \
	%D%/simulation/calibration.c %D%/simulation/calibration.h \
	%D%/simulation/replay.c %D%/simulation/replay.h \
	%D%/simulation/round_model.c %D%/simulation/round_model.h \
	%D%/simulation/simulate.c \
	%D%/status_vector.c %D%/status_vector.h \
	%D%/step_trials.c %D%/step_trials.h \
	%D%/tolerance.c %D%/tolerance.h \
	%D%/tolerance_review.c %D%/tolerance_review.h

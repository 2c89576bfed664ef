libinternal_la_SOURCES += %D%/faults.c %D%/faults.h
libinternal_la_SOURCES += %D%/policy.c %D%/policy.h
libinternal_la_SOURCES += %D%/problem.c %D%/problem.h
libinternal_la_SOURCES += %D%/set_packing.c %D%/set_packing.h
libinternal_la_SOURCES += %D%/top_layers.c

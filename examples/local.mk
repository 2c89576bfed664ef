# The examples are built against an installed library, by their own makefile, as users build them.
exampledir = $(docdir)/examples
dist_example_DATA = %D%/Makefile %D%/main.c %D%/main.h %D%/heat.c %D%/heat_rounds.c \
	%D%/longest_first.c \
	%D%/vlasov.c %D%/vlasov.h %D%/landau.c %D%/landau.gnuplot %D%/fokker_planck.py \
	%D%/put.c %D%/put.h %D%/put_greeks.c \
	%D%/schrodinger.f90 %D%/schrodinger_main.f90 %D%/schrodinger_glue.f90

system_tests += tests/system/put.sh
long_tests += tests/system/fokker_planck.sh tests/system/schrodinger.sh

# Builds the examples against an installed ftct, as programs and as plugins.
# For a prefix of your own, put its lib/pkgconfig in PKG_CONFIG_PATH.
CFLAGS = -O3
FTCT = $(shell pkg-config --cflags --libs ftct)

# The Fortran example is built only when it is asked for. It needs FFTW with its MPI interface.
FC = mpifort
FFLAGS = -O2
FFTW = -I$(shell pkg-config --variable=includedir fftw3) -lfftw3_mpi $(shell pkg-config --libs fftw3)

all: heat heat.so landau vlasov.so put longest_first.so

heat: heat.c heat_rounds.c main.c main.h
	$(CC) $(CFLAGS) -o $@ $(filter %.c,$^) $(FTCT)

landau: vlasov.c landau.c main.c main.h vlasov.h
	$(CC) $(CFLAGS) -o $@ $(filter %.c,$^) $(FTCT)

put: put.c put_greeks.c main.c main.h put.h
	$(CC) $(CFLAGS) -o $@ $(filter %.c,$^) $(FTCT)

schrodinger.o: schrodinger.f90
	$(FC) $(FFLAGS) -fPIC -c $< $(filter -I%,$(FFTW))

schrodinger: schrodinger_main.f90 schrodinger.o
	$(FC) $(FFLAGS) -o $@ $^ $(LDFLAGS) $(FFTW)

schrodinger.so: schrodinger_glue.f90 schrodinger.o
	$(FC) $(FFLAGS) -shared -fPIC -o $@ $^ $(LDFLAGS) $(FFTW) \
	    $(shell pkg-config --cflags --libs ftct-fortran)

# A scheduling policy also needs the StarPU that ftct was built with.
longest_first.so: FTCT += $(shell pkg-config --variable=starpu_flags ftct)

%.so: %.c
	$(CC) $(CFLAGS) -shared -fPIC -o $@ $< $(FTCT)

clean:
	rm -f heat heat.so put put.so landau vlasov.so longest_first.so schrodinger schrodinger.so schrodinger.o *.mod

.PHONY: all clean

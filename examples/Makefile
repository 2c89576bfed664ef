# Builds the examples against an installed ftct, as programs and as plugins.
# For a prefix of your own, put its lib/pkgconfig in PKG_CONFIG_PATH.
CFLAGS = -O3
FTCT = $(shell pkg-config --cflags --libs ftct)

all: heat heat.so landau vlasov.so

heat: heat.c heat_rounds.c main.c main.h
	$(CC) $(CFLAGS) -o $@ $(filter %.c,$^) $(FTCT)

landau: vlasov.c landau.c main.c main.h vlasov.h
	$(CC) $(CFLAGS) -o $@ $(filter %.c,$^) $(FTCT)

%.so: %.c
	$(CC) $(CFLAGS) -shared -fPIC -o $@ $< $(FTCT)

clean:
	rm -f heat heat.so landau vlasov.so

.PHONY: all clean

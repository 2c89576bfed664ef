# A library of its own, so that libftct needs no Fortran run time.
EXTRA_DIST += %D%/interfaces.awk %D%/ftct-fortran.pc.in %D%/relay.inc %D%/values.inc

if HAVE_FORTRAN
AM_FCFLAGS = $(FC_THREAD_FLAGS) $(FC_STRICT_FLAGS)
fmoddir = $(pkglibdir)/fortran

lib_LTLIBRARIES += libftct_fortran.la
nodist_libftct_fortran_la_SOURCES = %D%/interfaces.f90
libftct_fortran_la_SOURCES = %D%/support.f90 %D%/status.f90 %D%/options.f90 %D%/grid.f90 \
	%D%/arrays.f90 %D%/own_array.f90 %D%/callbacks.f90 %D%/solver.f90 %D%/scheme.f90 \
	%D%/run.f90 %D%/solution.f90 %D%/ftct.f90
CLEANFILES += %D%/interfaces.f90 ftct*.mod

# If libtool knew of libftct, it would link again at installation, and refuse another prefix.
EXTRA_libftct_fortran_la_DEPENDENCIES = libftct.la
libftct_fortran_la_LDFLAGS = -version-info 0:0:0 -Wl,-L.libs,-lftct -Wl,-rpath,'$$ORIGIN'

%D%/interfaces.f90: %D%/interfaces.awk $(include_HEADERS) $(pkginclude_HEADERS)
	$(AM_V_GEN)$(MKDIR_P) $(@D) && $(AWK) -f $^ >$@.part && mv $@.part $@

# A module is compiled after those that it uses.
%D%/support.lo: %D%/interfaces.lo
%D%/status.lo %D%/options.lo %D%/grid.lo %D%/solution.lo: %D%/support.lo
%D%/arrays.lo: %D%/grid.lo %D%/values.inc
%D%/own_array.lo: %D%/grid.lo
%D%/callbacks.lo: %D%/grid.lo %D%/relay.inc
%D%/scheme.lo: %D%/options.lo
%D%/solver.lo: %D%/callbacks.lo %D%/options.lo
%D%/run.lo: %D%/scheme.lo %D%/solver.lo
%D%/ftct.lo: %D%/status.lo %D%/arrays.lo %D%/own_array.lo %D%/run.lo %D%/solution.lo

install-fortran:
	$(MKDIR_P) '$(DESTDIR)$(fmoddir)' '$(DESTDIR)$(pkgconfigdir)'
	$(INSTALL_DATA) ftct*.mod '$(DESTDIR)$(fmoddir)'
	sed -e 's|[@]prefix@|$(prefix)|; s|[@]libdir@|$(libdir)|; s|[@]fmoddir@|$(fmoddir)|' \
	    -e 's|[@]VERSION@|$(VERSION)|; s|[@]FC@|$(FC)|; s|[@]FC_THREAD_FLAGS@|$(FC_THREAD_FLAGS)|' \
	    $(srcdir)/%D%/ftct-fortran.pc.in >'$(DESTDIR)$(pkgconfigdir)/ftct-fortran.pc'
	chmod 644 '$(DESTDIR)$(pkgconfigdir)/ftct-fortran.pc'

uninstall-fortran:
	rm -f '$(DESTDIR)$(fmoddir)'/ftct*.mod '$(DESTDIR)$(pkgconfigdir)/ftct-fortran.pc'
endif

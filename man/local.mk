dist_man_MANS += man/ftct.3
EXTRA_DIST += man/header.awk

# A page for each public header.
nodist_man_MANS = man/ftct_launch.3 man/ftct_mpi.3 man/ftct_options.3 man/ftct_plan.3 \
	man/ftct_predict.3 man/ftct_run.3 man/ftct_scheme.3 man/ftct_solution.3 man/ftct_solver.3 \
	man/ftct_scheduler.3 man/ftct_status.3
CLEANFILES += $(nodist_man_MANS)

page_from_header = $(AM_V_GEN)$(MKDIR_P) man && $(AWK) -v page=$(basename $(@F)) -v header=$(1) \
	-v version=$(VERSION) -f $(srcdir)/man/header.awk $< >$@.partial && mv $@.partial $@

man/ftct_mpi.3: $(srcdir)/include/ftct_mpi.h $(srcdir)/man/header.awk
	$(call page_from_header,ftct_mpi.h)

man/ftct_%.3: $(srcdir)/include/ftct/%.h $(srcdir)/man/header.awk
	$(call page_from_header,ftct.h)

# Kept apart from the pages above, which name functions.
nodist_man1_MANS = man/ftct.1
CLEANFILES += man/ftct.1
EXTRA_DIST += man/markdown.awk

man/ftct.1: $(srcdir)/docs/cli.md $(srcdir)/man/markdown.awk
	$(AM_V_GEN)$(MKDIR_P) man && $(AWK) -v version=$(VERSION) \
	-f $(srcdir)/man/markdown.awk $< >$@.partial && mv $@.partial $@

# A link for each function, so that `man ftct_run_round` works.
for_each_function = for page in $(nodist_man_MANS); do \
	for name in $$(sed -n 's/.*\\fB\(ftct_[a-z0-9_]*\)(\\fP.*/\1/p' $$page); do \
	$(1) '$(DESTDIR)$(man3dir)'/$$name.3 || exit; done; done

install-data-hook:
	@$(call for_each_function,ln -sf $$(basename $$page))

uninstall-hook: $(nodist_man_MANS)
	@$(call for_each_function,rm -f)

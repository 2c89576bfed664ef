EXTRA_DIST += %D%/pyproject.toml %D%/setup.py

if HAVE_PYTHON
packagedir = $(pythondir)/ftct
dist_package_DATA = %D%/ftct/py.typed %D%/ftct/__init__.py %D%/ftct/_axes.py \
	%D%/ftct/_callbacks.py %D%/ftct/_errors.py %D%/ftct/_find.py %D%/ftct/_grid.py \
	%D%/ftct/_job.py %D%/ftct/_library.py %D%/ftct/_options.py %D%/ftct/_run.py \
	%D%/ftct/_scheme.py %D%/ftct/_solution.py %D%/ftct/_solver.py

# The package reads this to find its own library.
install-python:
	realpath -m --relative-to='$(DESTDIR)$(packagedir)' '$(DESTDIR)$(libdir)' \
	    >'$(DESTDIR)$(packagedir)/libdir.txt'
	chmod 644 '$(DESTDIR)$(packagedir)/libdir.txt'

# An empty directory would still be imported.
uninstall-python:
	rm -rf '$(DESTDIR)$(packagedir)'
endif

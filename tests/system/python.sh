# The Python package, as `make install` leaves it: alone, and on two ranks.
# shellcheck shell=bash
source "$top_srcdir/tests/system/lib.sh"
source "$top_srcdir/tests/system/installed.sh"
use_python

# The package finds its own library, even after its prefix has moved.
mv "$prefix" moved
export PYTHONPATH=$PWD/moved${PYTHONPATH#"$prefix"}
[[ $("$PYTHON" -c 'import ftct; print(open("/proc/self/maps").read())') == *"$PWD/moved/lib/libftct"* ]] ||
    fail "the package has loaded another library"

on 1 "$PYTHON" -m unittest discover -s "$top_srcdir/tests/bindings"
on 2 "$PYTHON" "$top_srcdir/tests/bindings/on_ranks.py" together

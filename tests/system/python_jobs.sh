# Python jobs that end badly, and the package as pip installs it.
# shellcheck shell=bash
source "$top_srcdir/tests/system/lib.sh"
source "$top_srcdir/tests/system/installed.sh"
use_python
on_ranks=$top_srcdir/tests/bindings/on_ranks.py

echo "== an exception on one rank, outside the run's calls, ends the job"
ends 1 'ZeroDivisionError: as planned' on 2 "$PYTHON" "$on_ranks" alone

echo "== a killed rank costs nothing"
whole=$(on 1 "$PYTHON" "$on_ranks" killed)
touch fate
survived=$(on 1 "$FTCT" launch -n 2 -- "$PYTHON" "$on_ranks" killed)
[[ $survived == "1 ${whole#0 }" ]] || fail "$survived after a kill, and $whole without"

echo "== the code of the docs"
# shellcheck disable=SC2016 # Markdown's backquotes
sed -n '/^```python$/,/^```$/{/^```/!p}' "$top_srcdir/docs/python.md" >docs.py
on 1 "$PYTHON" docs.py
[[ -s u.h5 ]] || fail "the docs' code wrote no solution"

echo "== pip"
"$PYTHON" -c 'import setuptools, pip, wheel' || skip "all else works, but there is no pip with wheel"
mkdir -p checkout/bindings
cp -r --no-preserve=mode "$top_srcdir/bindings/python" checkout/bindings
cp "$top_srcdir/configure.ac" checkout
"$PYTHON" -m pip install --quiet --no-build-isolation --no-index --no-deps --target site \
    checkout/bindings/python
export PYTHONPATH=$PWD/site
version=$(pkg-config --modversion ftct)
[[ -e site/ftct/py.typed && -e site/ftct-$version.dist-info ]] || fail "pip left $(ls site site/ftct)"

# finds DIRECTORY VARIABLE=VALUE...: with only these hints, the package loads the library there.
finds() {
    env PATH=/nowhere PKG_CONFIG_PATH= "${@:2}" "$PYTHON" -c \
        'import ftct; print(ftct.__version__, open("/proc/self/maps").read())' >maps.txt
    [[ $(<maps.txt) == "$version"*"$1/libftct"* ]] || fail "$* found $(grep -m1 libftct maps.txt)"
}
finds "$prefix/lib" PATH="$prefix/bin"
finds "$prefix/lib" PATH="$(dirname "$(command -v pkg-config)")" PKG_CONFIG_PATH="$PKG_CONFIG_PATH"
finds "$prefix/lib" FTCT_LIBRARY="$prefix/lib/libftct.so"
mkdir checkout/build
cp -r "$prefix/lib" checkout/build/.libs
finds "$PWD/checkout/build/.libs"
FTCT_LIBRARY=/nowhere ends 1 'set FTCT_LIBRARY to the path' "$PYTHON" -c 'import ftct'

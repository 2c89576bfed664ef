# shellcheck shell=bash disable=SC2154
# Sourced after lib.sh by the tests that use ftct as its users do: installed, through pkg-config.

unset MAKEFLAGS MFLAGS MAKELEVEL
prefix=$work/prefix
export PATH=$prefix/bin:$PATH
export PKG_CONFIG_PATH=$prefix/lib/pkgconfig${PKG_CONFIG_PATH:+:$PKG_CONFIG_PATH}
export FTCT=$prefix/bin/ftct

# in_prefix TARGET: every directory is named, since configure may have been given any of them.
# Libtool links anew in the build directory while it installs, so tests must take turns.
in_prefix() {
    flock "$top_builddir" make -s -C "$top_builddir" "$1" DESTDIR= prefix="$prefix" exec_prefix="$prefix" \
        bindir="$prefix/bin" libdir="$prefix/lib" includedir="$prefix/include" \
        mandir="$prefix/share/man" docdir="$prefix/share/doc/ftct" >make.log 2>&1 ||
        fail "make $1: $(cat make.log)"
}

# use_python: installs, and lets $PYTHON import the package from there.
use_python() {
    [[ -n $PYTHON ]] || skip "configure found no Python with NumPy"
    [[ -z $SANITIZER_FLAGS ]] || skip "Python cannot load a library that needs a sanitizer"
    in_prefix install
    PYTHONPATH=$(pkg-config --variable=pythondir ftct)
    export PYTHONPATH PYTHONDONTWRITEBYTECODE=1
}

# compile COMPILER ARGUMENT...
compile() {
    # shellcheck disable=SC2046,SC2086 # lists of words
    $1 -O1 "${@:2}" $(pkg-config --cflags --libs ftct)
}

# make_examples TARGET...: from the installed copy, into the working directory.
make_examples() {
    cp "$prefix"/share/doc/ftct/examples/* .
    make -s CC=cc CFLAGS="-O3 -std=c11 $STRICT_FLAGS" "$@"
}

# within VALUE WANTED RELATIVE-TOLERANCE
within() {
    [[ $(jq -n "($1 - ($2) | fabs) <= $3 * ($2 | fabs)") == true ]] || fail "$1 is not $2 within $3"
}

# follow_tutorial FILE: runs its commands as they are written.
follow_tutorial() {
    # shellcheck disable=SC2016 # Markdown's backquotes
    sed -n '/^```sh$/,/^```$/{/^```/!p}' "$1" |
        sed "s|^mpirun |$MPIEXEC |" >tutorial.sh
    timeout 120 bash -eux tutorial.sh </dev/null >tutorial.txt
}

# public_functions DIRECTORY: the names that its headers declare, sorted.
public_functions() {
    cat "$1"/*.h "$1"/ftct/*.h | grep -v '^#' | tr '\n' ' ' | grep -o 'FTCT_API [^(]*(' |
        grep -o 'ftct_[a-z0-9_]*($' | tr -d '(' | sort
}

# What `make install` gives: a program, a library that exports only its API, and headers for C++.
# shellcheck shell=bash
source "$top_srcdir/tests/system/lib.sh"
source "$top_srcdir/tests/system/installed.sh"
in_prefix install

[[ -e $prefix/share/man/man1/ftct.1 && -e $prefix/share/man/man3/ftct.3 ]] || fail "no man pages"
[[ $(ftct --version) == *"$(pkg-config --modversion ftct)"* ]] || fail "the versions differ"
[[ $(readelf -d "$prefix/lib/libftct.so") == *'[libftct.so.0]'* ]] || fail "no versioned name"

# A plugin defines ftct_plugin; the library defines all else that the headers declare, and no more.
nm -D --defined-only "$prefix/lib/libftct.so" | awk '{ print $3 }' | sort >exported
public_functions "$prefix/include" | grep -vx ftct_plugin | diff - exported || fail "wrong exports"

for header in "$prefix"/include/ftct.h "$prefix"/include/ftct/*.h; do
    cc -std=c99 -Wall -Wpedantic -Werror -fsyntax-only -x c "$header" ||
        fail "$header does not stand alone"
done

if command -v c++; then
    compile c++ -std=c++11 -Wall -Wextra -Wpedantic -Werror "$top_srcdir/tests/api/from_cpp.cc"
    on 1 ./a.out
fi

# The program needs no library path, even after its prefix has moved.
mv "$prefix" moved
[[ $(ldd moved/bin/ftct) == *"$PWD/moved/"*libftct.so* ]] || fail "$(ldd moved/bin/ftct)"
FTCT=moved/bin/ftct run 1 "${small[@]}"
holds '.error_l1 > 0'
mv moved "$prefix"

in_prefix uninstall
[[ -z $(find "$prefix" ! -type d) ]] || fail "uninstalling leaves $(find "$prefix" ! -type d)"

# Every public function is described, and its name finds an installed man page that gives it.
# shellcheck shell=bash
source "$top_srcdir/tests/system/lib.sh"
source "$top_srcdir/tests/system/installed.sh"
in_prefix install

for header in "$prefix"/include/ftct_mpi.h "$prefix"/include/ftct/*.h; do
    awk -v strict=1 -f "$top_srcdir/man/header.awk" "$header" >/dev/null
done 2>undescribed
[[ ! -s undescribed ]] || fail "$(cat undescribed)"

functions=$(public_functions "$prefix/include")
[[ $functions == *ftct_run_create_on* ]] || fail "the headers were misread: $functions"
for name in $functions; do
    grep -qF "\\fB$name(" "$prefix/share/man/man3/$name.3" || fail "$name has no page"
done

command -v groff || skip "the pages are complete, but there is no groff to format them"
find "$prefix/share/man/man3" -type f -exec groff -man -Tutf8 -ww -z {} ';' 2>warnings
[[ ! -s warnings ]] || fail "$(cat warnings)"

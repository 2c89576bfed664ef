# Every public function has a comment of its own, with its parameters and failures, and its name
# finds an installed man page that gives it.
# shellcheck shell=bash
source "$top_srcdir/tests/system/lib.sh"
source "$top_srcdir/tests/system/installed.sh"
in_prefix install

for header in "$prefix"/include/ftct_mpi.h "$prefix"/include/ftct/*.h; do
    awk -v strict=1 -f "$top_srcdir/man/header.awk" "$header" >/dev/null
done 2>undescribed
[[ ! -s undescribed ]] || fail "$(cat undescribed)"

# The check itself notices each lack.
# shellcheck disable=SC2016 # the backquotes of a comment
for lacking in '/* `a`, `b` */\nFTCT_API int ftct_f(int a);\nFTCT_API int ftct_g(int b);' \
    'FTCT_API int ftct_f(void);' '/* `a` */\nFTCT_API int ftct_f(int a, const int *b);' \
    '/* `a` */\nFTCT_API ftct_status ftct_f(int a);'; do
    printf '%b\n' "$lacking" | awk -v strict=1 -f "$top_srcdir/man/header.awk" 2>lacks >/dev/null
    grep -q ftct_f lacks || fail "this passed: $lacking"
done

functions=$(public_functions "$prefix/include")
[[ $functions == *ftct_run_create_on* ]] || fail "the headers were misread: $functions"
for name in $functions; do
    grep -qF "\\fB$name(" "$prefix/share/man/man3/$name.3" || fail "$name has no page"
done

command -v groff || skip "the pages are complete, but there is no groff to format them"
find "$prefix/share/man/man3" -type f -exec groff -man -Tutf8 -ww -z {} ';' 2>warnings
[[ ! -s warnings ]] || fail "$(cat warnings)"

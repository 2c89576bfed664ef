# Turns a public header into a man page, so that the API is described in one place.
#     awk -v page=ftct_run -v header=ftct.h -v version=1.0.0 -f header.awk include/ftct/run.h
# A paragraph of a header is a comment and the declarations that it describes. The first is about
# the whole file. With -v strict=1, functions without a comment are listed on standard error.
BEGIN { RS = "" }

function escaped(text) {
    gsub(/\\/, "\\e", text)
    return text
}

function prose(text) {
    gsub(/[ \n]*\n \* ?/, " ", text)
    sub(/^\/\* /, "", text)
    sub(/ *\*?\/$/, "", text)
    text = escaped(text)
    gsub(/-/, "\\-", text)
    while (sub(/`/, "\\fI", text))
        sub(/`/, "\\fP", text)
    gsub(/(ftct|FTCT)_[A-Za-z0-9_]+/, "\\fB&\\fP", text)
    return "\\&" text "\n"
}

# A line may break between two arguments, and nowhere else.
function prototype(text) {
    gsub(/[ \n]+/, " ", text)
    gsub(/^ |FTCT_API | FTCT_PRINTF\(.*\)/, "", text)
    sub(/ftct_[a-z0-9_]+\(/, "\\fB&\\fP", text)
    gsub(/ /, "\\ ", text)
    gsub(/,\\ /, ", ", text)
    return ".in +8n\n.ti -8n\n" text ";\n.in\n"
}

function declarations(code,    parts, count, i, text) {
    if (code ~ /^#|[{]/)
        return ".nf\n" escaped(code) "\n.fi\n"
    count = split(code, parts, ";")
    for (i = 1; i < count; i++)
        text = text prototype(parts[i])
    return text
}

{
    comment = ""
    code = $0
    if (code ~ /^\/\*/) {
        end = index(code, "*/") + 1
        comment = prose(substr(code, 1, end))
        code = substr(code, end + 2)
    }
}

NR == 1 { about = comment }

code ~ /^(FTCT_API|typedef|#define FTCT_[A-Z_]+[ (])/ {
    if (strict && code ~ /^FTCT_API/ && comment == "")
        printf "%s: no comment describes\n%s\n", FILENAME, code >"/dev/stderr"
    body = body ".PP\n" declarations(code) (comment == "" ? "" : ".RS 4\n" comment ".RE\n")
}

END {
    summary = about
    sub(/\.[ \n].*/, "", summary)
    print ".TH " toupper(page) " 3 \"\" \"ftct " version "\"\n.nh\n.ad l"
    print ".SH NAME\n" page " \\- " tolower(substr(summary, 3, 1)) substr(summary, 4)
    print ".SH SYNOPSIS\n.B #include <" header ">"
    printf ".SH DESCRIPTION\n%s%s", about, body
    print ".SH SEE ALSO\n.BR ftct (3),\n.BR ftct (1)"
}

# Turns a public header into a man page, so that the API is described in one place.
#     awk -v page=ftct_run -v header=ftct.h -v version=1.0.0 -f header.awk include/ftct/run.h
# A paragraph of a header is a comment and the declarations that it describes. The first is about
# the whole file. With -v strict=1, what the functions' comments lack is listed on standard error.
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

function complain(name, lack) {
    printf "%s: %s: %s\n", FILENAME, name, lack >"/dev/stderr"
}

# A function stands alone under a comment that names each parameter, and a status if it returns one.
function check(text, code,    name, parts, count, i) {
    gsub(/[ \n]+/, " ", code)
    gsub(/\(\*|\)\([^)]*\)/, "", code) # of a pointer to a function, only the name
    match(code, /ftct_[a-z0-9_]+\([^)]*\)/)
    count = split(substr(code, RSTART, RLENGTH - 1), parts, /[(,]/)
    name = parts[1]
    if (code !~ /^FTCT_API[^;]*; ?$/ || text == "")
        return complain(name, "give each function a paragraph and a comment of its own")
    for (i = 2; i <= count; i++) {
        sub(/.*[ *]/, "", parts[i])
        if (parts[i] != "void" && parts[i] != "..." && !index(text, "`" parts[i] "`"))
            complain(name, "its comment does not name `" parts[i] "`")
    }
    if (code ~ /^FTCT_API ftct_status / && text !~ /FTCT_[A-Z]/)
        complain(name, "its comment names no status with which it fails")
}

{
    comment = ""
    code = $0
    if (code ~ /^\/\*/) {
        end = index(code, "*/") + 1
        comment = prose(substr(code, 1, end))
        code = substr(code, end + 2)
    }
    if (strict && code ~ /(^|\n)FTCT_API/)
        check(substr($0, 1, length($0) - length(code)), code)
}

NR == 1 { about = comment }

code ~ /^(FTCT_API|typedef|#define FTCT_[A-Z_]+[ (])/ {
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

# Turns the command reference into ftct(1), so that the two cannot differ. It knows the Markdown
# that the page uses: headings, paragraphs, lists, code, and tables of two columns.

function escaped(text) {
    gsub(/\\/, "\\e", text)
    gsub(/-/, "\\-", text)
    gsub(/'/, "\\(aq", text)
    gsub(/\^/, "\\(ha", text)
    gsub(/~/, "\\(ti", text)
    return "\\&" text
}

# A link becomes its words and the name of its page; code becomes bold.
function styled(text,    link, parts, count, i) {
    while (match(text, /\[[^]]*\]\([^)]*\)/)) {
        link = substr(text, RSTART + 1, RLENGTH - 1)
        sub(/\]\(#.*/, "", link)
        sub(/#.*/, ")", link)
        sub(/\]\(/, " (", link)
        text = substr(text, 1, RSTART - 1) link substr(text, RSTART + RLENGTH)
    }
    count = split(escaped(text), parts, "`")
    text = parts[1]
    for (i = 2; i <= count; i++)
        text = text (i % 2 ? "\\fR" : "\\fB") parts[i]
    return text
}

/^```/ {
    print (block == "code" ? ".EE" : ".IP\n.EX")
    block = block == "code" ? "" : "code"
    next
}
block == "code" { print escaped($0); next }
/^# / {
    print ".TH FTCT 1 \"\" \"ftct " version "\" \"User Commands\"\n.nh\n.ad l"
    print ".SH NAME\nftct \\- fault\\-tolerant sparse grid combination technique"
    print ".SH SYNOPSIS\n.B ftct\n.IR COMMAND \" [\" OPTION ]...\n.SH DESCRIPTION"
    block = "heading"
    next
}
/^## / { print ".SH " toupper(substr($0, 4)); block = "heading"; next }
/^### / { print ".SS " substr($0, 5); block = "heading"; next }
/^$/ { block = block == "heading" ? block : ""; next }
/^\|/ {
    split($0, cells, / *\| */)
    if (block != "table" && cells[2] == "JSON key")
        print ".SS JSON keys"
    else if (block == "table" && cells[2] !~ /^-+$/)
        print ".TP\n" styled(cells[2]) "\n" styled(cells[3])
    block = "table"
    next
}
/^- / { print ".IP \\(bu 2"; block = "text"; sub(/^- /, "") }
{
    if (block == "")
        print ".PP"
    block = "text"
    sub(/^ +/, "")
    print styled($0)
}
END {
    print ".SH SEE ALSO\n.BR ftct (3),\n.BR mpirun (1)\n.PP"
    print "The pages named above are in the directory docs/ of the source."
}

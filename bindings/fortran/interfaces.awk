# Writes the module ftct_c from the public headers: an interface c_NAME for each function ftct_NAME,
# and the constants. So the compiler holds the Fortran wrappers to the C prototypes.
# A function with a type that is not known here is left out.

BEGIN {
    kind["int"] = kind["ftct_status"] = kind["MPI_Fint"] = "integer(c_int)"
    kind["int64_t"] = "integer(c_int64_t)"
    kind["size_t"] = "integer(c_size_t)"
    kind["double"] = "real(c_double)"
    kind["bool"] = "logical(c_bool)"
    kind["char"] = "character(kind=c_char)"
}

/^#define FTCT_MAX_/ { constant($2, $3) }
/^#/ { next }
{ source = source " " $0 }

function constant(name, value) {
    constants = constants "    integer, parameter :: " name " = " value "\n"
}

function without_comments(text,    kept, at) {
    while ((at = index(text, "/*")) > 0) {
        kept = kept substr(text, 1, at - 1)
        text = substr(text, at + 2)
        text = substr(text, index(text, "*/") + 2)
    }
    return kept text
}

function read_enum(text,    parts, members, words, count, i) {
    split(text, parts, /[{}]/)
    gsub(/ /, "", parts[3])
    if (parts[3] != "")
        kind[parts[3]] = "integer(c_int)"
    count = split(parts[2], members, ",")
    for (i = 1; i <= count; i++)
        if (split(members[i], words, " ") == 3)
            constant(words[1], words[3])
}

# Reads "const double *points" into is_const, stars, base and name.
function read_declaration(text,    words) {
    is_const = gsub(/const /, "", text)
    stars = gsub(/\*/, " ", text)
    split(text, words, " ")
    base = words[1]
    name = words[2]
}

function dummy_argument() {
    if (stars == 0)
        return base in kind ? kind[base] ", value :: " name : ""
    if (stars > 1)
        return "type(c_ptr) :: " name
    if (base ~ /_fn$/)
        return "type(c_funptr), value :: " name
    if (base in kind)
        return kind[base] (is_const ? ", intent(in)" : "") " :: " name "(*)"
    return "type(c_ptr), value :: " name
}

function read_function(text,    at, label, result, pure, parameters, count, i, names, body, what) {
    sub(/.*FTCT_API /, "", text)
    gsub(/void \(\*/, "some_fn *", text)
    gsub(/\)\([^)]*\)/, "", text)
    at = index(text, "(")
    read_declaration(substr(text, 1, at - 1))
    if (stars == 0 && base != "void" && !(base in kind))
        return
    label = name
    result = stars > 0 ? "type(c_ptr)" : base == "void" ? "" : kind[base]
    pure = result != "" && base != "ftct_status"
    text = substr(text, at + 1, index(text, ")") - at - 1)
    count = text == "void" ? 0 : split(text, parameters, ",")
    for (i = 1; i <= count; i++) {
        read_declaration(parameters[i])
        if (dummy_argument() == "" || name !~ /^[a-z][a-z0-9_]*$/)
            return
        pure = pure && (stars == 0 || (stars == 1 && is_const))
        names = names (i > 1 ? ", " : "") (i % 4 ? "" : "&\n                ") name
        body = body "            " dummy_argument() "\n"
    }
    what = result == "" ? "subroutine" : "function"
    print "        " (pure ? "pure " : "") (result == "" ? "" : result " ") what " &"
    print "            c_" substr(label, 6) "(" names ") &"
    print "            bind(C, name='" label "')"
    print "            import\n" body "        end " what
}

END {
    count = split(without_comments(source), statements, ";")
    for (i = 1; i <= count; i++)
        if (statements[i] ~ /enum [a-z_ ]*[{]/)
            read_enum(statements[i])
    print "! Made from the C headers by interfaces.awk."
    print "module ftct_constants\n    implicit none\n" constants "end module\n"
    print "module ftct_c\n    use, intrinsic :: iso_c_binding\n    implicit none\n    interface"
    for (i = 1; i <= count; i++)
        if (statements[i] ~ /FTCT_API /)
            read_function(statements[i])
    print "    end interface\nend module"
}

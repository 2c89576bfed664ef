# Holds the direction of includes between folders, and prints those between modules for tsort,
# which finds circles. A module is a source with its header. Give it all files of src/ and codelets/.
BEGIN {
    # Each folder may include those before it. One that is not listed belongs to its parent.
    count = split("codelets/kernels src/base codelets src/scheme src/grid src/recovery " \
                  "src/io/text src/io/hdf5 src/io/archive src/config src/solvers src/solution " \
                  "src/plan src/launch src/runtime/platform src/runtime/grids src/runtime/combine " \
                  "src/runtime/diagnose src/runtime/restart src/runtime src/cli", folders)
    for (i = 1; i <= count; i++)
        place[folders[i]] = i
}

function folder_of(path) {
    while (sub(/\/[^\/]*$/, "", path))
        if (path in place)
            return path
    return ""
}

function module_of(path) {
    sub(/\.[ch]$/, "", path)
    return path
}

function refuse(why) {
    printf "%s:%d: %s\n", FILENAME, FNR, why >"/dev/stderr"
    refused = 1
}

function check_foreign(header) {
    if (header ~ /^starpu/ && own != "codelets" && own !~ /^src\/runtime/)
        refuse("only codelets/ and src/runtime/ may include StarPU")
    if (header == "mpi.h" && own != "codelets" && own !~ /^src\/runtime/ &&
        FILENAME != "src/cli/mpi_nap.c")
        refuse("only codelets/ and src/runtime/ may include MPI")
}

function check_own(header,    other) {
    other = folder_of(header)
    if (place[other] > place[own])
        refuse(own "/ comes before " other "/, and may not include it")
    else if (own ~ /^codelets/ && other ~ /^src/)
        refuse("codelets/ knows nothing of src/")
    else if (own == "src/cli" && other != own && other != "src/base" && header != finite &&
             header != yield)
        refuse("the program uses only the public headers and src/base/")
    else if (other == "codelets" && own !~ /^(codelets|src\/runtime)/ && header != assert &&
             header != yield && (header != workspace || own == "src/plan"))
        refuse("only src/runtime/ may include the tasks of codelets/")
    else if (header == "src/runtime/run.h" && FILENAME !~ /^src\/runtime\/[^\/]*$/)
        refuse("only the driver sees the whole run")
}

FNR == 1 {
    finite = "codelets/kernels/finite.h"
    yield = "codelets/yield.h"
    assert = "codelets/assert.h"
    workspace = "codelets/workspace.h"
    own = folder_of(FILENAME)
    if (own == "")
        refuse("its folder has no place in .ci/layers.awk")
}

/^# *include/ {
    split($0, parts, /["<>]/)
    if (parts[2] !~ /^(src|codelets)\//) {
        check_foreign(parts[2])
    } else {
        check_own(parts[2])
        print module_of(FILENAME), module_of(parts[2])
    }
}

END { exit refused }

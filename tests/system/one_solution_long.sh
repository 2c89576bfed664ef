# The same as one_solution.sh, on hundreds of mixes.
# shellcheck shell=bash
FTCT_TEST_SEEDS=${FTCT_TEST_SEEDS:-$(seq 4 303)}
source "$top_srcdir/tests/system/one_solution.sh"

# The Fokker-Planck example finds the Gaussian that it must.
# shellcheck shell=bash
source "$top_srcdir/tests/system/lib.sh"
source "$top_srcdir/tests/system/installed.sh"
use_python

on 2 "$PYTHON" "$prefix/share/doc/ftct/examples/fokker_planck.py" >result.txt
read -r _ mass _ error <result.txt
within "$mass" 1 1e-4
within "$error" 0.007 0.1

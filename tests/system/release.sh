# A tarball and a clone each install to a prefix, and work from there with their sources deleted.
# shellcheck shell=bash
source "$top_srcdir/tests/system/lib.sh"
source "$top_srcdir/tests/system/installed.sh"

# Installs from ./source, deletes it, and runs the main job, the tutorial and a plugin.
install_and_use() {
    BUILD_DIR='' CONFIGURE_FLAGS="--prefix=$prefix CFLAGS=-O1" source/bootstrap install
    rm -rf source
    run 1
    near error_l1 2.096e-4 3e-4
    follow_tutorial "$prefix/share/doc/ftct/docs/tutorial.md"
    make_examples heat.so
    run 2 --solver ./heat.so --param kappa=0.05
    holds '.error_l1 < 1e-3'
    rm -rf "$prefix"
}

mkdir tarball clone
make -s -C "$top_builddir" dist distdir=ftct-release
tar -xzf "$top_builddir/ftct-release.tar.gz"
rm "$top_builddir/ftct-release.tar.gz"
(cd ftct-release && find . -type f -printf '%P\n' | sort) >distributed
mv ftct-release tarball/source
(cd tarball && install_and_use)

[[ -e $top_srcdir/.git ]] || skip "the tarball works, but there is no repository to clone"
git clone -q "file://$top_srcdir" clone/source
missing=$(git -C clone/source ls-files ':!.git*' ':!.ci' | sort | comm -23 - distributed)
[[ -z $missing ]] || fail "the tarball lacks $missing"
(cd clone && install_and_use)

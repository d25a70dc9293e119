#!/bin/sh
# Lays out in src/cargo what cargo builds. Run it from the root of the package.
#
# In the repository, src/rust holds links to the library. R CMD build replaces them by copies, which is
# how an installation from git gets its sources.
set -e

if [ ! -d src/rust/library ]; then
    echo "src/rust/library is no folder. Clone the whole repository with symbolic links" >&2
    echo "(git config --global core.symlinks true), or install the archive from 'make r-package'." >&2
    exit 1
fi

rm -rf src/cargo
mkdir -p src/cargo/cpgd
cp src/rust/Cargo.toml src/cargo
cp -RL src/rust/capi src/cargo/capi
cp -RL src/rust/library src/cargo/cpgd/src

# The library's manifest, without the workspace, the tests and the benchmarks.
awk '
    /^\[/ { keep = /^\[(workspace\.package|features|dependencies|target\..*\.dependencies)\]/ }
    /^\[workspace\.package\]/ { print "[package]"; print "name = \"cpgd\""; next }
    keep
' src/rust/workspace.toml > src/cargo/cpgd/Cargo.toml

# Starting from the workspace's lock keeps the versions that were tested. A source archive has those
# crates, and a lock of them alone.
cp src/rust/workspace.lock src/cargo/Cargo.lock
if [ -f tools/vendor.tar.gz ]; then
    (cd src/cargo && tar -xzf ../../tools/vendor.tar.gz)
fi

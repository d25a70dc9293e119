#!/bin/sh
# Builds the Rust library that assemble.sh laid out. Run it from src. Its arguments go to cargo.
set -e
PATH="$PATH:$HOME/.cargo/bin"
cd cargo

# A source archive downloads nothing, and writes nothing outside the package.
if [ -d vendor ]; then
    CARGO_HOME=$PWD/home
    export CARGO_HOME
    set -- "$@" --offline --locked --config 'source.crates-io.replace-with="cpgd-vendor"' \
        --config 'source.cpgd-vendor.directory="vendor"'
fi

# CRAN allows two jobs.
set -x
cargo build --release -j 2 --target-dir target "$@"

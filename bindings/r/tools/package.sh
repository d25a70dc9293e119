#!/usr/bin/env bash
# Writes OUT/cpgd_VERSION.tar.gz: the R package, with every Rust source that it needs.
# Usage, from the root of the repository: package.sh VERSION OUT
set -euo pipefail
version=$1 out=$(mkdir -p "$2" && cd "$2" && pwd) cargo=${CARGO:-cargo}
grep -qx "Version: $version" bindings/r/DESCRIPTION || { echo "bindings/r/DESCRIPTION is not at $version" >&2; exit 1; }
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
package=$stage/cpgd

cp -RL bindings/r "$package"
(cd "$package" && sh tools/assemble.sh)
"$cargo" vendor --quiet --respect-source-config --manifest-path "$package/src/cargo/Cargo.toml" \
    "$package/src/cargo/vendor"
tar -czf "$package/tools/vendor.tar.gz" -C "$package/src/cargo" Cargo.lock vendor

mkdir -p "$package/inst"
Rscript bindings/r/tools/authors.R "$package/src/cargo/vendor" > "$package/inst/AUTHORS"

(cd "$stage" && R CMD build cpgd)
mv "$stage/cpgd_$version.tar.gz" "$out/cpgd_$version.tar.gz.part"
mv "$out/cpgd_$version.tar.gz.part" "$out/cpgd_$version.tar.gz"

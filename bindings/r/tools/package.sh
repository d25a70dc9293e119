#!/usr/bin/env bash
# Writes OUT/cpgd_VERSION.tar.gz: the R package, with every Rust source that it needs.
# Usage, from the root of the repository: package.sh VERSION OUT
set -euo pipefail
version=$1 out=$(mkdir -p "$2" && cd "$2" && pwd) cargo=${CARGO:-cargo}
grep -qx "Version: $version" bindings/r/DESCRIPTION || { echo "bindings/r/DESCRIPTION is not at $version" >&2; exit 1; }
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
src=$stage/cpgd/src

cp -R bindings/r "$stage/cpgd"
cp include/cpgd.h "$src"
cp -R crates/capi/src "$src/rust/capi"
# cargo rewrites the library's manifest so that it stands without the workspace.
"$cargo" package --quiet -p cpgd --no-verify --allow-dirty --exclude-lockfile --target-dir "$stage/target"
mkdir "$src/rust/cpgd"
tar -xzf "$stage/target/package/cpgd-$version.crate" -C "$src/rust/cpgd" --strip-components 1

# Starting from the workspace's lock keeps the versions that were tested.
cp Cargo.lock "$src/rust"
"$cargo" vendor --quiet --respect-source-config --manifest-path "$src/rust/Cargo.toml" "$src/rust/vendor"
# Paths in a cargo configuration start from the parent of its directory.
cat > "$src/rust/vendor.toml" <<'TOML'
[source.crates-io]
replace-with = "cpgd-vendor"

[source.cpgd-vendor]
directory = "rust/vendor"
TOML
tar -czf "$stage/cpgd/tools/rust.tar.gz" -C "$src" rust
rm -rf "$src/rust"

(cd "$stage" && R CMD build cpgd)
mv "$stage/cpgd_$version.tar.gz" "$out/cpgd_$version.tar.gz.part"
mv "$out/cpgd_$version.tar.gz.part" "$out/cpgd_$version.tar.gz"

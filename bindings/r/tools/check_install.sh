#!/usr/bin/env bash
# Installs the last commit with remotes::install_git into an empty library, and fits with it.
# It builds the Rust library once more, so .ci/run leaves it out. It needs the R package remotes.
set -euo pipefail
cd "$(dirname "$0")/../../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# remotes reads a repository's index to look for dependencies. An empty one will do.
mkdir -p "$work/library" "$work/empty/src/contrib"
touch "$work/empty/src/contrib/PACKAGES"

R_LIBS=$work/library Rscript - "file://$PWD" "$work" << 'R'
url <- commandArgs(TRUE)[1]
work <- commandArgs(TRUE)[2]
remotes::install_git(url, subdir = "bindings/r", git = "external", repos = paste0("file://", work, "/empty"))

library(cpgd, lib.loc = file.path(work, "library"))
stopifnot(length(cpgd(faithful, components = 2)$weights) == 2)
R
echo "The package installs from git."

#!/bin/sh
# Rewrites cargo's static library, for an ELF system, as one object whose only global symbols are cpgd_*.
# Rust's runtime is then private to it, and cannot clash with that of another Rust static library.
#
# Usage: seal.sh CARGO_ARCHIVE NEW_ARCHIVE. For another target, set LD, OBJCOPY and AR.
set -eu
archive=$1 sealed=$2
work=$(mktemp -d "$sealed.XXXXXX")
trap 'rm -rf "$work"' EXIT

# All of our own objects, and of the others only those that they need. The rest are copies of libgcc's
# and libm's functions, and refer to an unwinding symbol that a build without std lacks.
set --
for member in $(${AR:-ar} t "$archive" | grep '^cpgd_capi'); do
    ${AR:-ar} p "$archive" "$member" > "$work/$member"
    set -- "$@" "$work/$member"
done
${LD:-ld} -r "$@" "$archive" -o "$work/cpgd.o"

# A linker merges section groups by name even where their symbols are local, so they are dissolved.
# The embedded bitcode would still declare the old symbols.
${OBJCOPY:-objcopy} --wildcard --keep-global-symbol='cpgd_*' \
    --remove-section=.group --remove-section=.llvmbc --remove-section=.llvmcmd "$work/cpgd.o"

${AR:-ar} rcs "$work/sealed.a" "$work/cpgd.o"
mv "$work/sealed.a" "$sealed"

# Builds the C library with cargo, unless CPGD_LIBRARY names one. Without cargo, an installed one will do.

import Libdl
import Pkg

include(joinpath(dirname(@__DIR__), "src", "library.jl"))

"The folder of the Rust sources. `Pkg.add` installs this package alone, so they may have to be cloned."
function find_sources(scratch_folder)
    checkout = dirname(dirname(dirname(@__DIR__)))
    isfile(joinpath(checkout, "crates", "capi", "Cargo.toml")) && return checkout

    package = only(info for info in values(Pkg.dependencies()) if info.name == "CPGD")
    url = package.git_source
    revision = package.git_revision
    url === nothing && error("CPGD was not added from a git URL, so it has no sources: set CPGD_LIBRARY")

    clone = joinpath(scratch_folder, "cpgd")
    run(`git clone --quiet -- $url $clone`)
    revision === nothing || run(`git -C $clone checkout --quiet $revision --`)
    return clone
end

function build(scratch_folder)
    manifest = joinpath(find_sources(scratch_folder), "Cargo.toml")
    target = joinpath(scratch_folder, "target")
    flags = `--locked --release -p cpgd-capi --lib --crate-type cdylib`
    run(`cargo rustc $flags --manifest-path $manifest --target-dir $target`)
    cp(joinpath(target, "release", BUILT_NAME), BUILT_LIBRARY; force=true)
end

is_installed() = Libdl.dlopen(INSTALLED_NAME; throw_error=false) !== nothing

if haskey(ENV, "CPGD_LIBRARY")
    println("CPGD uses the library that CPGD_LIBRARY names")
elseif Sys.which("cargo") !== nothing
    mktempdir(build)
elseif is_installed()
    println("CPGD uses the installed ", INSTALLED_NAME)
else
    error("CPGD needs Rust's cargo to build its library, or an installed $INSTALLED_NAME, or CPGD_LIBRARY to name one")
end

# The library's names on each system. deps/build.jl reads this file too.

"What cargo builds, and where deps/build.jl puts it."
const BUILT_NAME = Sys.iswindows() ? "cpgd_capi.dll" : Sys.isapple() ? "libcpgd_capi.dylib" : "libcpgd_capi.so"
const BUILT_LIBRARY = joinpath(dirname(@__DIR__), "deps", BUILT_NAME)

"What `make install` installs, for the system's loader to find."
const INSTALLED_NAME = Sys.iswindows() ? "cpgd_capi.dll" : Sys.isapple() ? "libcpgd.0.dylib" : "libcpgd.so.0"

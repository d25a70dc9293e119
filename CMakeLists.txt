# Builds the library with cargo, for a project that takes it by FetchContent or add_subdirectory.
# It defines the targets of find_package(cpgd): cpgd::cpgd (shared), cpgd::static, and cpgd::core (static,
# with no allocator). Each is built only if something links it, and always with optimisation.
cmake_minimum_required(VERSION 3.22)
if(CMAKE_CURRENT_SOURCE_DIR STREQUAL CMAKE_CURRENT_BINARY_DIR)
  message(FATAL_ERROR "A build in the source folder would overwrite its Makefile: use cmake -B build")
endif()

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" version "${version}")
project(cpgd VERSION ${version} LANGUAGES C)

find_program(CPGD_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" REQUIRED NO_CMAKE_FIND_ROOT_PATH)
find_program(CPGD_RUSTC rustc HINTS "$ENV{HOME}/.cargo/bin" REQUIRED NO_CMAKE_FIND_ROOT_PATH)
set(CPGD_RUST_TARGET "$ENV{CARGO_BUILD_TARGET}" CACHE STRING "cargo's --target, or nothing for this machine")
set(CPGD_CARGO_FLAGS --locked CACHE STRING "A list of more flags for cargo")
set(CPGD_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")

if(CMAKE_CROSSCOMPILING AND NOT CPGD_RUST_TARGET)
  message(FATAL_ERROR "To cross-compile cpgd, set CPGD_RUST_TARGET, such as aarch64-unknown-linux-gnu")
endif()

# Where cargo puts its files, and how it is called.
set(target_flags "")
set(subfolder release)
if(CPGD_RUST_TARGET)
  set(target_flags --target ${CPGD_RUST_TARGET})
  set(subfolder ${CPGD_RUST_TARGET}/release)
endif()
set(full "${CPGD_CARGO_TARGET_DIR}/${subfolder}")
set(core "${CPGD_CARGO_TARGET_DIR}/core/${subfolder}")
set(cargo "${CPGD_CARGO}" rustc ${CPGD_CARGO_FLAGS} ${target_flags} --release -p cpgd-capi --lib)

# What differs between systems, as in the Makefile. A DLL keeps cargo's name, which its import library holds.
set(archive libcpgd_capi.a)
set(import_library "")
set(link_flags "")
set(copy_archive "${CMAKE_COMMAND}" -E copy)
if(WIN32)
  set(built_shared cpgd_capi.dll)
  set(shared cpgd_capi.dll)
  set(import_library "${full}/libcpgd_capi.dll.a")
  if(MSVC OR CMAKE_C_SIMULATE_ID STREQUAL MSVC)
    set(archive cpgd_capi.lib)
    set(import_library "${full}/cpgd_capi.dll.lib")
  endif()
elseif(APPLE)
  set(built_shared libcpgd_capi.dylib)
  set(shared libcpgd.0.dylib)
  set(soname @rpath/${shared})
  set(link_flags -C link-arg=-Wl,-install_name,${soname})
else()
  set(built_shared libcpgd_capi.so)
  set(shared libcpgd.so.0)
  set(soname ${shared})
  set(link_flags -C link-arg=-Wl,-soname,${soname})
  set(copy_archive "${CMAKE_COMMAND}" -E env "LD=${CMAKE_LINKER}" "OBJCOPY=${CMAKE_OBJCOPY}" "AR=${CMAKE_AR}"
    sh "${PROJECT_SOURCE_DIR}/crates/capi/packaging/seal.sh")
endif()
if(CMAKE_CROSSCOMPILING AND NOT archive STREQUAL cpgd_capi.lib)
  list(APPEND link_flags -C "linker=${CMAKE_C_COMPILER}")
endif()

# The system's libraries that Rust's std needs, which rustc tells for an empty crate.
function(cpgd_native_libraries result)
  file(WRITE "${PROJECT_BINARY_DIR}/probe/empty.rs" "")
  execute_process(
    COMMAND "${CPGD_RUSTC}" ${target_flags} --crate-type staticlib --print native-static-libs=libraries empty.rs
    WORKING_DIRECTORY "${PROJECT_BINARY_DIR}/probe" RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)

  if(failed)
    # rustc has no std for this target. If cargo builds one, the linker reads the list from that build.
    set(libraries "-Wl,@${full}/cpgd-native-libs")
  else()
    file(READ "${PROJECT_BINARY_DIR}/probe/libraries" libraries)
    separate_arguments(libraries NATIVE_COMMAND "${libraries}")
    # The C compiler adds its own runtime.
    list(FILTER libraries EXCLUDE REGEX "^(-lc|-lgcc_s|/defaultlib:.*|msvcrt.lib)$")
  endif()
  file(REMOVE_RECURSE "${PROJECT_BINARY_DIR}/probe")
  set(${result} "${libraries}" PARENT_SCOPE)
endfunction()

# cargo knows what is stale, so it is always asked.
add_custom_target(cpgd_cargo_full
  COMMAND ${cargo} --target-dir "${CPGD_CARGO_TARGET_DIR}" --crate-type cdylib,staticlib
    -- ${link_flags} --print "native-static-libs=${full}/cpgd-native-libs"
  BYPRODUCTS "${full}/${built_shared}" "${full}/${archive}" ${import_library}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" USES_TERMINAL VERBATIM)
add_custom_target(cpgd_cargo_core
  COMMAND "${CMAKE_COMMAND}" -E env CARGO_PROFILE_RELEASE_PANIC=abort CARGO_PROFILE_RELEASE_LTO=true
    ${cargo} --target-dir "${CPGD_CARGO_TARGET_DIR}/core" --no-default-features --crate-type staticlib
  BYPRODUCTS "${core}/${archive}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" USES_TERMINAL VERBATIM)

# On its own, this project builds every library.
set(by_default "")
if(PROJECT_IS_TOP_LEVEL)
  set(by_default ALL)
endif()

# Defines cpgd::NAME as `file`, which the command in the other arguments makes from what cargo has `built`.
function(cpgd_add_library name type cargo_target built file)
  set(path "${PROJECT_BINARY_DIR}/${file}")
  add_custom_command(OUTPUT "${path}" COMMAND ${ARGN} "${built}" "${path}" DEPENDS "${built}" VERBATIM)
  add_custom_target(cpgd_${name}_file ${by_default} DEPENDS "${path}")
  add_dependencies(cpgd_${name}_file ${cargo_target})

  add_library(cpgd::${name} ${type} IMPORTED GLOBAL)
  add_dependencies(cpgd::${name} cpgd_${name}_file)
  set_target_properties(cpgd::${name} PROPERTIES
    IMPORTED_LOCATION "${path}"
    INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_SOURCE_DIR}/include"
    INTERFACE_COMPILE_FEATURES cxx_std_17)
endfunction()

get_property(has_shared_libraries GLOBAL PROPERTY TARGET_SUPPORTS_SHARED_LIBS)
if(has_shared_libraries)
  cpgd_add_library(cpgd SHARED cpgd_cargo_full "${full}/${built_shared}" ${shared} "${CMAKE_COMMAND}" -E copy)
  if(WIN32)
    set_target_properties(cpgd::cpgd PROPERTIES IMPORTED_IMPLIB "${import_library}")
  else()
    set_target_properties(cpgd::cpgd PROPERTIES IMPORTED_SONAME ${soname})
  endif()
endif()

string(REPLACE cpgd_capi cpgd static_file ${archive})
cpgd_add_library(static STATIC cpgd_cargo_full "${full}/${archive}" ${static_file} ${copy_archive})
cpgd_native_libraries(native_libraries)
set_target_properties(cpgd::static PROPERTIES INTERFACE_LINK_LIBRARIES "${native_libraries}")

string(REPLACE cpgd_capi cpgd_core core_file ${archive})
cpgd_add_library(core STATIC cpgd_cargo_core "${core}/${archive}" ${core_file} ${copy_archive})
set_target_properties(cpgd::core PROPERTIES INTERFACE_COMPILE_DEFINITIONS CPGD_CORE_ONLY)

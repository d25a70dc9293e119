# The C libraries, their headers and the R package. Needs GNU make and cargo, and on Linux binutils.
PREFIX ?= /usr/local
CARGO ?= cargo
CARGO_FLAGS ?= --locked
CARGO_TARGET_DIR ?= target
RUSTC ?= rustc
CBINDGEN ?= cbindgen
OBJCOPY ?= objcopy
# A Rust target, such as aarch64-unknown-linux-gnu, or nothing for this machine. Give its LD, OBJCOPY and AR too.
TARGET = $(CARGO_BUILD_TARGET)

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | head -n 1)
TRIPLE := $(or $(TARGET),$(shell $(RUSTC) -vV | sed -n 's/^host: //p'))
FULL := $(abspath $(CARGO_TARGET_DIR)/$(TARGET)/release)
CORE := $(abspath $(CARGO_TARGET_DIR)/core/$(TARGET))
BUILD := $(CARGO) rustc $(CARGO_FLAGS) $(if $(TARGET),--target $(TARGET)) --release -p cpgd-capi --lib
LIB = $(DESTDIR)$(PREFIX)/lib
INCLUDE = $(DESTDIR)$(PREFIX)/include

# What differs between systems: cargo's shared library, where it is installed, the name by which programs
# load it, and the file that linkers look for. The ABI only grows, so the 0 does not follow the version.
ifneq ($(findstring -apple-,$(TRIPLE)),)
BUILT_SHARED := libcpgd_capi.dylib
SHARED := lib/libcpgd.0.dylib
SONAME := @rpath/libcpgd.0.dylib
NAME_FLAGS := -C link-arg=-Wl,-install_name,$(SONAME)
LINK_SHARED = ln -sf libcpgd.0.dylib "$(LIB)/libcpgd.dylib"
ARCHIVE := cp
else ifneq ($(findstring -windows-gnu,$(TRIPLE)),)
# The import library holds cargo's name for the DLL, so that name stays.
BUILT_SHARED := cpgd_capi.dll
SHARED := bin/cpgd_capi.dll
LINK_SHARED = install -m 644 "$(FULL)/libcpgd_capi.dll.a" "$(LIB)/libcpgd.dll.a"
ARCHIVE := cp
else ifneq ($(findstring -windows-msvc,$(TRIPLE)),)
$(error with MSVC, build through CMakeLists.txt)
else
BUILT_SHARED := libcpgd_capi.so
SHARED := lib/libcpgd.so.$(VERSION)
SONAME := libcpgd.so.0
NAME_FLAGS := -C link-arg=-Wl,-soname,$(SONAME)
LINK_SHARED = ln -sf $(notdir $(SHARED)) "$(LIB)/$(SONAME)" && ln -sf $(SONAME) "$(LIB)/libcpgd.so"
ARCHIVE = LD="$(LD)" OBJCOPY="$(OBJCOPY)" AR="$(AR)" sh crates/capi/packaging/seal.sh
endif

.PHONY: all full core install header check-header r-package
all: full core

full:
	$(BUILD) --target-dir "$(CARGO_TARGET_DIR)" --crate-type cdylib,staticlib -- \
		$(NAME_FLAGS) --print "native-static-libs=$(FULL)/cpgd-native-libs"

# Without std a panic must abort. LTO folds in what is needed of `core`, whose precompiled objects refer to
# an unwinding symbol that only std defines.
core:
	CARGO_PROFILE_RELEASE_PANIC=abort CARGO_PROFILE_RELEASE_LTO=true \
		$(BUILD) --target-dir "$(CARGO_TARGET_DIR)/core" --no-default-features --crate-type staticlib
	$(ARCHIVE) "$(CORE)/release/libcpgd_capi.a" "$(CORE)/libcpgd_core.a"

# The C compiler adds libc and its own unwinder, and there is no libgcc_s in a fully static link.
NATIVE_LIBS = $(filter-out -lc -lgcc_s,$(shell cat "$(FULL)/cpgd-native-libs"))
FILL = sed -e 's|@VERSION@|$(VERSION)|' -e 's|@SHARED@|$(SHARED)|' -e 's|@SONAME@|$(SONAME)|' \
	-e 's|@NATIVE_LIBS@|$(NATIVE_LIBS)|'

install: all
	install -d "$(INCLUDE)/cpgd" "$(LIB)/pkgconfig" "$(LIB)/cmake/cpgd" "$(DESTDIR)$(PREFIX)/$(dir $(SHARED))"
	install -m 644 include/cpgd.h include/cpgd.hpp "$(INCLUDE)"
	install -m 644 include/cpgd/*.hpp "$(INCLUDE)/cpgd"
	install -m 755 "$(FULL)/$(BUILT_SHARED)" "$(DESTDIR)$(PREFIX)/$(SHARED)"
	$(LINK_SHARED)
	$(ARCHIVE) "$(FULL)/libcpgd_capi.a" "$(LIB)/libcpgd.a" && chmod 644 "$(LIB)/libcpgd.a"
	install -m 644 "$(CORE)/libcpgd_core.a" "$(LIB)/libcpgd_core.a"
	for file in pkgconfig/cpgd.pc pkgconfig/cpgd-core.pc \
		cmake/cpgd/cpgdConfig.cmake cmake/cpgd/cpgdConfigVersion.cmake; do \
		$(FILL) "crates/capi/packaging/$${file##*/}.in" > "$(LIB)/$$file" && chmod 644 "$(LIB)/$$file" || exit; \
	done

GENERATE := $(CBINDGEN) --quiet --config crates/capi/cbindgen.toml crates/capi/src/lib.rs

header:
	$(GENERATE) --output include/cpgd.h

check-header:
	$(GENERATE) | diff -u include/cpgd.h - || { echo 'include/cpgd.h is stale: run `make header`'; exit 1; }

r-package:
	CARGO="$(CARGO)" bash bindings/r/tools/package.sh $(VERSION) target

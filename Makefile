# The C libraries, their header and the R package. Needs GNU make, cargo and an ELF system.
PREFIX ?= /usr/local
CARGO ?= cargo
CARGO_FLAGS ?= --locked
CARGO_TARGET_DIR ?= target
CBINDGEN ?= cbindgen

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | head -n 1)
# The ABI only grows, so this does not follow the version.
SONAME := libcpgd.so.0
FULL := $(abspath $(CARGO_TARGET_DIR))/release
CORE := $(abspath $(CARGO_TARGET_DIR))/core
BUILD := $(CARGO) rustc $(CARGO_FLAGS) --release -p cpgd-capi --lib
LIB = $(DESTDIR)$(PREFIX)/lib

.PHONY: all full core install header check-header r-package
all: full core

full:
	$(BUILD) --target-dir "$(CARGO_TARGET_DIR)" --crate-type cdylib,staticlib -- \
		-C link-arg=-Wl,-soname,$(SONAME) --print "native-static-libs=$(FULL)/cpgd-native-libs"

# Without std a panic must abort. Rust's precompiled objects still refer to an unwinding symbol that
# only std defines, so none of them may stay: LTO folds in what is needed of `core`, and the rest are
# copies of libgcc's and libm's functions, which would break the link of a program that calls fmod.
core:
	CARGO_PROFILE_RELEASE_PANIC=abort CARGO_PROFILE_RELEASE_LTO=true \
		$(BUILD) --target-dir "$(CORE)" --no-default-features --crate-type staticlib
	cd "$(CORE)" && cp release/libcpgd_capi.a libcpgd_core.a && \
		$(AR) ds libcpgd_core.a $$($(AR) t libcpgd_core.a | grep -v '^cpgd_capi')

# The C compiler adds libc and its own unwinder, and there is no libgcc_s in a fully static link.
NATIVE_LIBS = $(filter-out -lc -lgcc_s,$(shell cat "$(FULL)/cpgd-native-libs"))
FILL = sed -e 's/@VERSION@/$(VERSION)/' -e 's/@SONAME@/$(SONAME)/' -e 's/@NATIVE_LIBS@/$(NATIVE_LIBS)/'

install: all
	install -d "$(DESTDIR)$(PREFIX)/include" "$(LIB)/pkgconfig" "$(LIB)/cmake/cpgd"
	install -m 644 include/cpgd.h include/cpgd.hpp "$(DESTDIR)$(PREFIX)/include"
	install -m 755 "$(FULL)/libcpgd_capi.so" "$(LIB)/libcpgd.so.$(VERSION)"
	ln -sf libcpgd.so.$(VERSION) "$(LIB)/$(SONAME)"
	ln -sf $(SONAME) "$(LIB)/libcpgd.so"
	install -m 644 "$(FULL)/libcpgd_capi.a" "$(LIB)/libcpgd.a"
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

// The error handling that the examples share.
#ifndef CHECK_H
#define CHECK_H

#include <cpgd.h>
#include <stdio.h>
#include <stdlib.h>

#define LEN(array) (sizeof(array) / sizeof *(array))

static cpgd_error error;

static inline void check(cpgd_code code) {
    if (code != CPGD_OK) {
        fprintf(stderr, "cpgd: %s\n", error.message);
        exit(1);
    }
}

static inline void require(int holds, const char *claim) {
    if (!holds) {
        fprintf(stderr, "not true: %s\n", claim);
        exit(1);
    }
}

#endif

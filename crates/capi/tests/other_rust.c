// Links libcpgd.a beside another Rust static library, each with its own runtime, and uses both.
#include <cpgd.h>

int other_catches_a_panic(void);

int main(void) {
    const double rows[] = {-2.3, -2.0, -1.9, -1.6, 1.7, 2.0, 2.1, 2.4};
    const cpgd_matrix data = {rows, 8, 1, 1, 1};
    cpgd_fit *fit;
    if (cpgd_fit_new(&data, NULL, NULL, NULL, &fit, NULL) != CPGD_OK) return 1;
    cpgd_fit_free(fit);
    return other_catches_a_panic() ? 0 : 1;
}

// Forced in before each source. It gives NORET the form that it has under C23 in newer versions of R, an
// attribute that must start a declaration, so that an older R can check the sources for that.
#define R_NO_REMAP
#include <R.h>
#include <Rinternals.h>

#undef NORET
#define NORET [[gnu::noreturn]]

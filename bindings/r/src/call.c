// The one way in from R: it finds the entry, and releases what that held however it ends.
#include "glue.h"
#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

#define ENTRY(name) {#name, r_##name}

static const struct {
    const char *name;
    entry *run;
} entries[] = {
    ENTRY(watch), ENTRY(resume), ENTRY(fit), ENTRY(fit_from_json), ENTRY(prove), ENTRY(likelihood_bound),
    ENTRY(mixture_new), ENTRY(mixture_from_json), ENTRY(mixture_from_solution), ENTRY(predict), ENTRY(sample),
    ENTRY(log_likelihood), ENTRY(transport_cost), ENTRY(kl_divergence), ENTRY(solve), ENTRY(solution_new),
    ENTRY(solution_from_json), ENTRY(certify), ENTRY(kernel), ENTRY(kernel_bound), ENTRY(geometry),
    ENTRY(christoffel), ENTRY(project), ENTRY(grid), ENTRY(is_live), ENTRY(problem), ENTRY(objective),
    ENTRY(first_variation), ENTRY(step_limits), ENTRY(domain_step_limit), ENTRY(enclose),
    ENTRY(enclose_first_variation), ENTRY(diagnostics), ENTRY(duality_gap), ENTRY(polish), ENTRY(problem_certify),
    ENTRY(solver), ENTRY(solver_do), ENTRY(descent), ENTRY(descent_do), ENTRY(cesaro_average),
    ENTRY(data_term), ENTRY(norm_squared), ENTRY(leave_ranks),
};

typedef struct {
    entry *run;
    SEXP args;
    held things;
} call;

static SEXP run(void *data) {
    call *c = data;
    SEXP result = c->run(c->args, &c->things);
    resume(observation_watch());
    return result;
}

static void release(void *data) {
    held *things = data;
    cpgd_fit_free(things->fit);
    cpgd_mixture_free(things->mixture);
    cpgd_mixture_free(things->other);
    cpgd_solution_free(things->solution);
    cpgd_proof_free(things->proof);
    cpgd_string_free(things->json);
    *things = (held){0};

    // If another jump has overtaken a paused one, that must not be left for a later call.
    forget(observation_watch());
}

static SEXP native(SEXP name, SEXP args) {
    const char *wanted = CHAR(Rf_asChar(name));
    for (size_t i = 0; i < sizeof entries / sizeof *entries; i++) {
        if (strcmp(entries[i].name, wanted) != 0) continue;
        call c = {.run = entries[i].run, .args = args};
        return R_ExecWithCleanup(run, &c, release, &c.things);
    }
    Rf_error("there is no entry %s", wanted);
}

NORET void fail(const cpgd_error *error) {
    // A jump out of a callback says more than the error that it ended in.
    resume(observation_watch());

    const int leaves_domain = error->code == CPGD_ERROR_LEAVES_DOMAIN;
    const int indexed = leaves_domain || (error->code == CPGD_ERROR_INVALID_VALUE && strstr(error->message, "] is "));

    SEXP parts = PROTECT(record());
    put(parts, "message", string(error->message));
    put(parts, "indexed", Rf_ScalarLogical(indexed));
    if (leaves_domain) put_number(parts, "fraction", error->value);
    parts = PROTECT(finish(parts));

    SEXP package = PROTECT(Rf_mkString("cpgd"));
    SEXP namespace = PROTECT(R_FindNamespace(package));
    SEXP raise = PROTECT(Rf_lang2(Rf_install("raise_library_error"), parts));
    Rf_eval(raise, namespace);
    Rf_error("%s", error->message);
}

// Tags the handles of this load of the library. They hold addresses of its code, so no other may use them.
static SEXP this_load;

SEXP handle_new(void *address, SEXP memory) { return R_MakeExternalPtr(address, this_load, memory); }

static int is_live(SEXP handle) {
    return TYPEOF(handle) == EXTPTRSXP && R_ExternalPtrTag(handle) == this_load && R_ExternalPtrAddr(handle);
}

void *handle_address(SEXP args, const char *name) {
    SEXP handle = field(args, name);
    if (!is_live(handle)) Rf_errorcall(R_NilValue, "this %s was made in another session: make it again", name);
    return R_ExternalPtrAddr(handle);
}

SEXP r_is_live(SEXP args, held *h) {
    (void)h;
    return Rf_ScalarLogical(is_live(field(args, "handle")));
}

void attribute_visible R_init_cpgd(DllInfo *dll) {
    // Compilers accept a cast between any two function types through void (*)(void).
    static const R_CallMethodDef routines[] = {{"native", (DL_FUNC)(void (*)(void))native, 2}, {NULL, NULL, 0}};
    R_registerRoutines(dll, NULL, routines, NULL, NULL);
    R_useDynamicSymbols(dll, FALSE);

    this_load = Rf_allocVector(RAWSXP, 0);
    R_PreserveObject(this_load);
    watches_init();
}

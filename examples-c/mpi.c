// Solves and certifies a problem whose rows are spread over MPI ranks. Every rank runs the same
// solver, on an observation whose callbacks all-reduce over the shards. The ranks stay in step as
// long as MPI_Allreduce gives each of them the same bits, as the MPI standard advises.
#include "check.h"
#include <float.h>
#include <math.h>
#include <mpi.h>
#include <string.h>

enum { N = 401, D = 2, JET = 1 + 2 * D + 4 * D * D };
static const double tau = 0.5, kappa = 0.005, lower[] = {-4, -3, 0.3, 0.3}, upper[] = {6, 3, 2, 2};

typedef struct {
    int rank, ranks, count;
    double *rows;
    cpgd_observation *sample;
    double memory[128], workspace[1 << 15];
} shard;

static int first_row(const shard *s, int rank) { return rank * N / s->ranks; }

// y is the mean of the shards' observations, weighted by their shares of the rows.
static int32_t data_term(void *user, const double *x, cpgd_order order, double *jet, double *errors) {
    shard *s = user;
    const int ends[] = {1, 1 + 2 * D, JET}, len = ends[order];
    const double share = (double)s->count / N;
    double sums[JET + 3];
    check(cpgd_observation_data_term(s->sample, x, order, s->workspace, LEN(s->workspace), sums, &sums[len],
                                     &error));
    // The share, the product and the sum over the ranks round ranks + 1 times, by half an epsilon each.
    const double rounding = (s->ranks + 1) * DBL_EPSILON;
    for (int j = 0, i = 0; j <= order; j++) {
        double largest = 0;
        for (; i < ends[j]; i++) largest = fmax(largest, fabs(sums[i]));
        sums[len + j] += rounding * largest + DBL_MIN;
    }
    for (int i = 0; i <= len + order; i++) sums[i] *= share;
    if (MPI_Allreduce(MPI_IN_PLACE, sums, len + order + 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD)) return 1;
    memcpy(jet, sums, len * sizeof *jet);
    for (int j = 0; j <= order; j++) errors[j] = sums[len + j] * (1 + 4 * rounding);
    return 0;
}

// A row X is an atom at (X, u = 0) of weight W / N, where W = (2 pi tau^2)^(-D/4). So |y|^2 is W / N
// times the sum of the data term over all rows. The shards take turns to show theirs.
static int32_t norm_squared(void *user, cpgd_interval *enclosure) {
    shard *s = user;
    double sums[2] = {0, 0};
    for (int owner = 0; owner < s->ranks; owner++) {
        for (int i = 0; i < first_row(s, owner + 1) - first_row(s, owner); i++) {
            double x[2 * D] = {0}, value, errors[3];
            if (owner == s->rank) memcpy(x, &s->rows[D * i], D * sizeof *x);
            if (MPI_Bcast(x, D, MPI_DOUBLE, owner, MPI_COMM_WORLD)) return 1;
            if (data_term(s, x, CPGD_ORDER_VALUE, &value, errors)) return 1;
            sums[0] += value;
            sums[1] += errors[0];
        }
    }
    // N roundings in each sum, and fewer than 16 after them. For D = 2, W needs only a square root.
    const double scale = 1 / (sqrt(2 * 3.141592653589793) * tau * N), rounding = (N + 16) * DBL_EPSILON;
    const double radius = sums[1] + rounding * (sums[0] + sums[1]);
    enclosure->lower = scale * (sums[0] - radius);
    enclosure->upper = scale * (sums[0] + radius);
    return 0;
}

static int32_t suggest_mean(void *user, double fraction, double *mean) {
    shard *s = user;
    int row = (int)(fraction * N) % N, owner = 0;
    while (first_row(s, owner + 1) <= row) owner++;
    if (owner == s->rank) memcpy(mean, &s->rows[D * (row - first_row(s, owner))], D * sizeof *mean);
    return MPI_Bcast(mean, D, MPI_DOUBLE, owner, MPI_COMM_WORLD);
}

static cpgd_certificate solve(const cpgd_observation *y) {
    static double problem_memory[128];
    const cpgd_domain domain = {D, lower, upper};
    cpgd_problem *problem;
    check(cpgd_problem_init(y, kappa, &domain, problem_memory, LEN(problem_memory), &problem, &error));

    cpgd_certify_settings proof;
    cpgd_certify_settings_init(&proof, sizeof proof);
    proof.gap = 1e-7;
    size_t memory_len, workspace_len, norm_len;
    check(cpgd_solver_memory_len(problem, NULL, &memory_len, &error));
    check(cpgd_problem_certify_workspace_len(problem, &proof, 1, &workspace_len, &error));
    check(cpgd_problem_workspace_len(problem, &norm_len, &error));
    if (workspace_len < norm_len) workspace_len = norm_len;
    double *memory = calloc(memory_len, sizeof *memory),
           *workspace = calloc(workspace_len, sizeof *workspace);

    cpgd_status status;
    cpgd_solver *solver;
    cpgd_certificate certificate = {.size = sizeof certificate};
    check(cpgd_problem_with_norm(problem, NULL, workspace, workspace_len, &status, &error));
    check(cpgd_solver_init(problem, NULL, memory, memory_len, &solver, &error));
    check(cpgd_solver_run_certified(solver, &proof, NULL, workspace, workspace_len, &certificate, &error));
    require(certificate.status == CPGD_STATUS_CERTIFIED, "it is certified");
    free(memory);
    free(workspace);
    return certificate;
}

int main(int argc, char **argv) {
    static shard s;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &s.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &s.ranks);
    s.count = first_row(&s, s.rank + 1) - first_row(&s, s.rank);

    // Only rank 0 ever has all the rows: it deals them out, and solves alone for comparison.
    static double all[N * D], mine[N * D];
    static int counts[N], starts[N];
    require(s.ranks <= N, "every rank has a row");
    if (s.rank == 0) {
        const double weights[] = {0.3, 0.7}, means[] = {-2, 0, 3, 1}, std_devs[] = {0.5, 1, 1, 0.5};
        cpgd_mixture *truth;
        check(cpgd_mixture_new(D, 2, weights, means, std_devs, NULL, &truth, &error));
        check(cpgd_mixture_sample(truth, N, 1, NULL, all, &error));
        cpgd_mixture_free(truth);
    }
    for (int r = 0; r < s.ranks; r++)
        starts[r] = D * first_row(&s, r), counts[r] = D * first_row(&s, r + 1) - starts[r];
    MPI_Scatterv(all, counts, starts, MPI_DOUBLE, mine, D * s.count, MPI_DOUBLE, 0, MPI_COMM_WORLD);
    s.rows = mine;
    const cpgd_matrix local = {mine, s.count, D, D, 1};
    check(cpgd_sample_init(&local, NULL, tau, s.memory, LEN(s.memory), &s.sample, &error));

    double memory[128];
    cpgd_observation *y;
    const cpgd_callbacks callbacks = {.size = sizeof callbacks,
                                      .user = &s,
                                      .data_term = data_term,
                                      .norm_squared = norm_squared,
                                      .suggest_mean = suggest_mean};
    check(cpgd_observation_init(&callbacks, D, tau, memory, LEN(memory), &y, &error));
    const cpgd_certificate spread = solve(y);

    if (s.rank == 0) {
        const cpgd_matrix data = {all, N, D, D, 1};
        check(cpgd_sample_init(&data, NULL, tau, memory, LEN(memory), &y, &error));
        const cpgd_certificate alone = solve(y);
        printf("%d ranks:  J in [%.12f, %.12f]\n", s.ranks, spread.lower_bound, spread.upper_bound);
        printf("1 process: J in [%.12f, %.12f]\n", alone.lower_bound, alone.upper_bound);
        // With each gap at most 1e-7, this also puts the two objectives within 1e-7 of each other.
        require(spread.lower_bound <= alone.upper_bound && alone.lower_bound <= spread.upper_bound,
                "both enclose the same optimum");
    }
    return MPI_Finalize();
}

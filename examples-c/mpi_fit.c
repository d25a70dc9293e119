// Fits a mixture to rows that are spread over MPI ranks. No rank ever holds another's rows, and each
// ends with the same mixture. Rank 0 prints it, so that runs on different numbers of ranks can be compared.
#include "check.h"
#include <mpi.h>
#include <string.h>

// The table is BLOCKS blocks of ROWS rows. Block b is drawn with the seed b, whichever rank holds it.
enum { BLOCKS = 60, ROWS = 5000, D = 2, K = 3 };

typedef struct {
    size_t blocks;
    double *rows;
} shard;

static int32_t block(void *user, size_t index, cpgd_matrix *block, const double **weights) {
    const shard *s = user;
    (void)weights;
    if (index < s->blocks) {
        block->data = &s->rows[index * ROWS * D];
        block->rows = ROWS;
    }
    return 0;
}

static int32_t sum(void *user, double *values, size_t len) {
    (void)user;
    return MPI_Allreduce(MPI_IN_PLACE, values, (int)len, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

// The shares are unequal, and among four ranks or more the first has no rows.
static size_t first_block(int rank, int ranks) {
    const size_t first = (size_t)BLOCKS * rank * rank / (ranks * ranks);
    return first < BLOCKS / 10 ? 0 : first;
}

static shard draw_shard(int rank, int ranks) {
    // The last cluster has about 60 of the 300,000 rows.
    const double weights[K] = {0.3, 0.6998, 0.0002}, means[K * D] = {-2, 0, 3, 1, 9, -6},
                 std_devs[K * D] = {0.5, 1, 1, 0.5, 0.3, 0.3};
    cpgd_mixture *truth;
    check(cpgd_mixture_new(D, K, weights, means, std_devs, NULL, &truth, &error));

    const size_t first = first_block(rank, ranks), blocks = first_block(rank + 1, ranks) - first;
    const shard s = {blocks, calloc(blocks * ROWS * D, sizeof(double))};
    for (size_t b = 0; b < blocks; b++)
        check(cpgd_mixture_sample(truth, ROWS, first + b, NULL, &s.rows[b * ROWS * D], &error));
    cpgd_mixture_free(truth);
    return s;
}

static void report(const cpgd_fit *fit, int rank) {
    cpgd_fit_info info = {.size = sizeof info};
    cpgd_mixture_info model = {.size = sizeof model};
    check(cpgd_fit_inspect(fit, &info, &error));
    check(cpgd_mixture_inspect(info.mixture, &model, &error));
    require(info.rows == BLOCKS * ROWS && model.components == K, "it finds all three clusters");

    double means[K * D];
    memcpy(means, model.means, sizeof means);
    MPI_Bcast(means, K * D, MPI_DOUBLE, 0, MPI_COMM_WORLD);
    require(memcmp(means, model.means, sizeof means) == 0, "every rank has the same bits");
    if (rank > 0) return;

    printf("%zu rows, BIC %.4f\n", info.rows, info.bic);
    for (int j = 0; j < K; j++)
        printf("weight %.8f at (%.6f, %.6f), standard deviations (%.6f, %.6f)\n", model.weights[j],
               model.means[D * j], model.means[D * j + 1], model.std_devs[D * j], model.std_devs[D * j + 1]);
}

// The last rank stops, and then it fails. Neither leaves the others waiting.
static void stop_and_fail(const cpgd_source *source, int is_last) {
    cpgd_control control;
    cpgd_control_init(&control, sizeof control);
    if (is_last) control.time_limit = 0;
    cpgd_fit *fit;
    cpgd_fit_info info = {.size = sizeof info};
    check(cpgd_fit_stream(source, NULL, &control, &fit, &error));
    check(cpgd_fit_inspect(fit, &info, &error));
    require(info.status == CPGD_STATUS_TIME_LIMIT, "all stop with the one");
    cpgd_fit_free(fit);

    if (is_last) control.time_limit = -2;
    const cpgd_code code = cpgd_fit_stream(source, NULL, &control, &fit, &error);
    require(code == (is_last ? CPGD_ERROR_INVALID_VALUE : CPGD_ERROR_RANKS), "all fail with the one");
}

int main(int argc, char **argv) {
    int rank, ranks;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    shard s = draw_shard(rank, ranks);

    const cpgd_source source = {
        .size = sizeof source, .user = &s, .columns = D, .block = block, .sum = sum, .rank = rank};
    cpgd_fit *fit;
    check(cpgd_fit_stream(&source, NULL, NULL, &fit, &error));

    report(fit, rank);
    cpgd_fit_free(fit);
    stop_and_fail(&source, rank == ranks - 1);
    free(s.rows);
    return MPI_Finalize();
}

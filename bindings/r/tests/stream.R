# Fits of blocks and over ranks, against the fit of the whole table.
source("common/helpers.R")
blocks_of <- function(parts, ...) cpgd_blocks(function(i) if (i <= length(parts)) parts[[i]], ...)
quietly <- function(expression) suppressMessages(suppressWarnings(expression))

holes <- faithful
holes$waiting[101:103] <- NA
weights <- rep(1:2, 136)
parts <- list(
  list(x = cbind(holes[1:100, ], note = "text"), weights = weights[1:100]),
  list(x = data.frame(eruptions = holes$eruptions[101:103], waiting = NA), weights = weights[101:103]),
  holes[0, ],
  list(x = holes[104:272, 2:1], weights = weights[104:272])
)
same <- function(...) identical(quietly(cpgd(blocks_of(parts), ...))$json, quietly(cpgd(holes, weights, ...))$json)
ends <- cbind(low = floor(faithful$waiting / 5) * 5, high = floor(faithful$waiting / 5) * 5 + 5)
stopifnot(
  "blocks are read by name, with their weights" = same(),
  "and with their missing cells" = same(missing = TRUE),
  "a proof of the fit knows its weights for shares" = local({
    fit <- quietly(cpgd(blocks_of(parts), sampling_weights = TRUE))
    all.equal(quietly(cpgd_prove(fit, holes, weights, max_nodes = 0))$total_weight, fit$total_weight)
  }),
  "rows that are left out are reported once" =
    sum(warning_codes(suppressMessages(cpgd(blocks_of(parts)))) == "rows_left_out") == 1,
  "intervals come in blocks" = identical(cpgd(blocks_of(list(ends[1:9, ], ends[-(1:9), ])), intervals = TRUE)$json,
                                         cpgd(ends, intervals = TRUE)$json),
  "a block must have the columns" = fails(cpgd(blocks_of(list(faithful, iris))), "block 2 needs the columns"),
  "a column that starts blank is not lost" = fails(quietly(cpgd(blocks_of(parts[c(2, 4)]))), "numbers in waiting"),
  "a bad cell is found by its block" = fails(cpgd(blocks_of(list(1:9, c(1, Inf)))), "block 2: row 2"),
  "passes must agree" = fails(cpgd(cpgd_blocks(function(i) if (i == 1) runif(50))), "changed between passes"),
  "there must be a block" = fails(cpgd(blocks_of(list())), "no block 1"),
  "weights belong in the blocks" = fails(cpgd(blocks_of(list(1:9)), 1:9), "their own weights"),
  "a rank needs a sum" = fails(blocks_of(parts, rank = 1), "needs a sum")
)

# Two forked processes, whose sum goes through files. Each runs `fit(rank, sum)`, and gives its result or its error.
on_two_ranks <- function(fit) {
  folder <- tempfile()
  dir.create(folder)
  run <- function(rank) {
    round <- 0
    total <- function(values) {
      round <<- round + 1
      files <- file.path(folder, paste(round, 0:1))
      saveRDS(values, file.path(folder, rank))
      file.rename(file.path(folder, rank), files[rank + 1])
      began <- Sys.time()
      while (!all(file.exists(files))) {
        if (difftime(Sys.time(), began, units = "mins") > 2) stop("this rank was left waiting")
        Sys.sleep(0.001)
      }
      readRDS(files[1]) + readRDS(files[2])
    }
    tryCatch(quietly(fit(rank, total)), error = conditionMessage)
  }
  parallel::mclapply(0:1, run, mc.cores = 2)
}

if (.Platform$OS.type == "unix") {
  shares <- split(faithful, rep(0:1, c(100, 172)))
  fits <- on_two_ranks(function(rank, sum) cpgd(blocks_of(shares[rank + 1], rank, sum)))
  early <- on_two_ranks(function(rank, sum) cpgd(blocks_of(shares[rank + 1], rank, sum), seed = -rank))
  late <- on_two_ranks(function(rank, sum) cpgd(blocks_of(c(shares[1], if (rank == 1) "text"), rank, sum)))
  stopifnot(
    "the ranks agree" = identical(coef(fits[[1]]), coef(fits[[2]])),
    "with the fit of the whole table" = all.equal(coef(fits[[1]]), coef(quietly(cpgd(faithful)))),
    "a wrong argument ends every rank" = grepl("another rank", early[[1]]) && grepl("seed must be", early[[2]]),
    "and so does a wrong block" = grepl("another rank", late[[1]]) && grepl("block 2", late[[2]])
  )
}

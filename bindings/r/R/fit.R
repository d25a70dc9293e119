cpgd <- function(x, weights = NULL, max_components = NULL, seed = 0, tau = NULL, kappa = NULL,
                 selection = c("bic", "held_out"), refine = TRUE, scale_columns = TRUE, certify = FALSE,
                 gap = NULL, max_boxes = NULL, threads = 1, time_limit = NULL, on_progress = NULL,
                 components = NULL, counts = NULL, start = NULL, min_std_devs = NULL, decorrelate = FALSE,
                 sampling_weights = FALSE, intervals = FALSE, missing = FALSE, prove = FALSE, bic_gap = NULL,
                 max_nodes = NULL, evidence = FALSE) {
  call <- match.call()
  streamed <- inherits(x, "cpgd_blocks")
  if (streamed) {
    line <- line_to_ranks(x)
    on.exit(line$close())
  }

  settings <- c(
    list(max_components = number(max_components, whole = TRUE), seed = number(seed, whole = TRUE, optional = FALSE),
         tau = number(tau), kappa = number(kappa), selection = constant(selection, c("bic", "held_out")),
         refine = flag(refine), scale_columns = flag(scale_columns), certify = flag(certify) || !is.null(gap),
         decorrelate = flag(decorrelate), sampling_weights = flag(sampling_weights),
         intervals = flag(intervals), missing = flag(missing) || intervals,
         prove = flag(prove) || !is.null(bic_gap) || flag(evidence), bic_gap = number(bic_gap),
         max_nodes = number(max_nodes, whole = TRUE), evidence = flag(evidence)),
    count_settings(components, counts),
    certify_settings(gap, max_boxes)
  )

  input <- if (streamed) stream_input(x, line, weights, settings) else table_input(x, weights, settings)
  columns <- if (!intervals) input$columns
  floors <- some_numbers(by_column(min_std_devs, columns), "min_std_devs")
  settings$min_std_devs <- floors
  if (!is.null(start)) settings$start <- start_json(start, columns)

  finish <- function(found) {
    fit <- with_naming(as_model(found), given = !is.null(columns))
    fit$call <- call
    # For predict and cpgd_prove, which take exact values even after a fit of intervals.
    fit$min_std_devs <- floors
    fit$sampling_weights <- sampling_weights
    fit$missing <- missing && !intervals
    input$complete(fit)
  }
  args <- c(settings, input$args, list(columns = columns))
  fit <- watched("fit", args, control(threads, time_limit, on_progress), finish)

  raise_warnings(fit)
  if (length(fit$warnings) == 0) warn_if_interrupted(fit)
  fit
}

# What `cpgd` needs of its rows: the arguments that bring them, their names, and a function that completes the fit.
table_input <- function(x, weights, settings) {
  cells <- as_cells(x, open_ends = settings$intervals)
  table <- as_table(cells, weights, settings$missing)

  complete <- function(fit) {
    if (settings$intervals) return(fit)
    # With the rows that were left out, so that predict(fit) lines up with x.
    cells[!table$usable, ] <- NA
    with_data(fit, cells, weights)
  }
  list(args = table, columns = colnames(cells), complete = complete)
}

# The library's warnings name the program's flags. These are the arguments for them, by the warning's code.
cures <- c(correlated = "decorrelate = TRUE", fractional_weights = "sampling_weights = TRUE",
           weights_scaled_up = "sampling_weights = TRUE", count_column = "weights", bin_edges = "intervals = TRUE",
           unequal_bins = "intervals = TRUE", censored = "intervals = TRUE", many_zeros = "NA, with missing = TRUE",
           better_below_floor = "min_std_devs")

raise_warnings <- function(result) {
  texts <- warning_texts(result)
  for (i in seq_along(texts)) raise_warning(texts[i], result$warning_codes[i])
}

warning_texts <- function(fit) {
  cure <- cures[as.character(fit$warning_codes)[seq_along(fit$warnings)]]
  paste0(fit$warnings, ifelse(is.na(cure), "", paste0(" In R: ", cure, ".")))
}

# `components` is one count, or a range as mclust's G is.
count_settings <- function(components, counts) {
  name <- "counts"
  if (length(components) > 1) {
    if (!is.null(counts)) refuse("give a range as components or as counts, not as both")
    name <- "components"
    counts <- components
    components <- NULL
  }
  exact <- list(components = number(components, whole = TRUE))
  if (is.null(counts)) return(exact)

  if (!is.numeric(counts) || length(counts) == 0 || !isTRUE(all(diff(counts) == 1))) {
    refuse(name, " must be a range with no gaps, such as 1:9")
  }
  end <- function(count) number(count, whole = TRUE, name = paste("each of", name))
  c(exact, list(first_count = end(counts[1]), last_count = end(counts[length(counts)])))
}

# The library matches a start's columns by position.
start_json <- function(start, columns) {
  start <- as_cpgd_mixture(start)
  if (!is.null(columns) && isTRUE(has_names(start)) && !identical(start$columns, columns)) {
    refuse("start has the columns ", toString(start$columns), ", and x has ", toString(columns))
  }
  mixture_json(start)
}

with_data <- function(fit, cells, weights) {
  fit$data <- cells
  fit$data_weights <- weights

  found <- memberships(fit$json, cells, missing = fit$missing)
  fit$classification <- found$labels
  fit$z <- found$probabilities
  fit$uncertainty <- 1 - fit$z[cbind(seq_along(found$labels), found$labels)]
  fit
}

# The checks that the C code relies on, with rows and columns counted from 1.

refuse <- function(...) stop(..., call. = FALSE)

# NULL stands for the library's default. A negative number must not reach C, where -1 does.
number <- function(value, whole = FALSE, optional = TRUE, name = deparse(substitute(value))) {
  if (optional && is.null(value)) return(NULL)
  valid <- is.numeric(value) && length(value) == 1 && !is.na(value) && value >= 0
  if (!valid || (whole && (value != floor(value) || value > 2^53))) {
    refuse(name, " must be one ", if (whole) "whole number from 0 to 2^53" else "number, not negative")
  }
  as.double(value)
}

flag <- function(value) {
  if (!isTRUE(value) && !isFALSE(value)) refuse(deparse(substitute(value)), " must be TRUE or FALSE")
  value
}

numbers <- function(value, len, name = deparse(substitute(value))) {
  if (!is.numeric(value) || length(value) != len) refuse(name, " must be numeric, of length ", len)
  as.double(value)
}

control <- function(gap, max_boxes, threads, time_limit, on_progress) {
  if (!is.null(on_progress) && !is.function(on_progress)) refuse("on_progress must be a function or NULL")
  list(gap = number(gap), max_boxes = number(max_boxes, whole = TRUE), threads = number(threads, whole = TRUE),
       time_limit = number(time_limit), on_progress = on_progress)
}

as_cells <- function(x) {
  if (is.data.frame(x)) {
    usable <- vapply(x, is.numeric, NA)
    if (!any(usable)) refuse("the data have no numeric column")
    if (!all(usable)) message("Left out, as not numeric: ", toString(names(x)[!usable]))
    plain <- function(column) if (is.matrix(column)) column else as.double(column)
    x <- as.matrix(data.frame(lapply(as.list(x)[usable], plain), check.names = FALSE))
    storage.mode(x) <- "double"
  }
  if (!is.numeric(x) || length(dim(x)) > 2) refuse("the data must be a data frame, or a numeric matrix or vector")
  cells <- matrix(as.double(x), NROW(x), NCOL(x), dimnames = list(NULL, if (is.matrix(x)) colnames(x)))
  wild <- which(abs(cells) > 1e130, arr.ind = TRUE)
  if (nrow(wild) > 0) {
    refuse("row ", wild[1, 1], ", column ", wild[1, 2], " is ", cells[wild[1, , drop = FALSE]],
           ", but must be between -1e130 and 1e130")
  }
  cells
}

# The complete rows and their weights.
as_table <- function(x, weights) {
  cells <- as_cells(x)
  if (!is.null(weights)) {
    weights <- numbers(weights, nrow(cells))
    bad <- which(!is.finite(weights) | weights < 0)
    if (length(bad) > 0) refuse("weights[", bad[1], "] is ", weights[bad[1]], ", but must be finite and not negative")
  }
  complete <- !is.na(rowSums(cells))
  if (!any(complete)) refuse("the data have no complete row")
  if (!all(complete)) warning("rows left out for missing values: ", sum(!complete), call. = FALSE)
  list(cells = cells[complete, , drop = FALSE], weights = weights[complete], complete = complete)
}

# One row for each of `count` components or atoms.
as_rows <- function(value, count, name = deparse(substitute(value))) {
  force(name)
  if (is.numeric(value) && !is.matrix(value)) value <- if (count == 1) t(value) else as.matrix(value)
  if (!is.numeric(value) || nrow(value) != count) refuse(name, " must be a numeric matrix with ", count, " rows")
  storage.mode(value) <- "double"
  value
}

warn_if_interrupted <- function(result) {
  if (result$status == "interrupted") warning("interrupted: this is the best result so far", call. = FALSE)
  result
}

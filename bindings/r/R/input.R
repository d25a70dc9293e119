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

flag <- function(value, name = deparse(substitute(value))) {
  if (!isTRUE(value) && !isFALSE(value)) refuse(name, " must be TRUE or FALSE")
  value
}

numbers <- function(value, len, name = deparse(substitute(value))) {
  if (!is.numeric(value) || length(value) != len) refuse(name, " must be numeric, of length ", len)
  as.double(value)
}

# NULL, or numbers of any length but 0.
some_numbers <- function(value, name = deparse(substitute(value))) {
  if (is.null(value)) return(NULL)
  if (!is.numeric(value) || length(value) == 0) refuse(name, " must be numeric")
  as.double(value)
}

optional_function <- function(value, name = deparse(substitute(value))) {
  if (!is.null(value) && !is.function(value)) refuse(name, " must be a function or NULL")
  value
}

# Floors in the order of `columns`, if both have names.
by_column <- function(floors, columns) {
  if (is.null(names(floors)) || is.null(columns)) return(floors)
  absent <- setdiff(columns, names(floors))
  if (length(absent) > 0) refuse("min_std_devs lacks the columns ", toString(absent))
  floors[columns]
}

# The position of `value` among `choices`, from 0, as the library's constants count.
constant <- function(value, choices) match(match.arg(value, choices), choices) - 1

certify_settings <- function(gap, max_boxes) list(gap = number(gap), max_boxes = number(max_boxes, whole = TRUE))

# R reads a column that has only NA as logical.
is_blank <- function(column) is.logical(column) && all(is.na(column))

# For a table whose columns should all be numbers.
blanks_as_numbers <- function(x) {
  if (is.data.frame(x)) x[] <- lapply(x, function(column) if (is_blank(column)) as.double(column) else column)
  x
}

# With `open_ends`, a low end of -Inf and a high end of Inf become NA.
as_cells <- function(x, open_ends = FALSE) {
  if (is.data.frame(x)) {
    usable <- vapply(x, is.numeric, NA)
    if (!any(usable)) refuse("the data have no numeric column")
    if (!all(usable)) message("Left out, as not numeric: ", toString(names(x)[!usable]))
    plain <- function(column) if (is.matrix(column)) column else as.double(column)
    x <- as.matrix(data.frame(lapply(as.list(x)[usable], plain), check.names = FALSE))
    storage.mode(x) <- "double"
  }
  if (!is.numeric(x) || length(dim(x)) > 2) refuse("the data must be a data frame, or a numeric matrix or vector")
  if (is.table(x)) {
    raise_warning("the counts of a table are taken as values: give its values, with weights", "count_column")
  }
  cells <- matrix(as.double(x), NROW(x), NCOL(x), dimnames = list(NULL, if (is.matrix(x)) colnames(x)))
  if (open_ends) {
    if (ncol(cells) != 2) refuse("intervals need two columns, the low and the high ends, and not ", ncol(cells))
    cells[cbind(cells[, 1] %in% -Inf, cells[, 2] %in% Inf)] <- NA
  }
  wild <- which(abs(cells) > 1e130, arr.ind = TRUE)
  if (nrow(wild) > 0) {
    refuse("row ", wild[1, 1], ", column ", wild[1, 2], " is ", cells[wild[1, , drop = FALSE]],
           ", but must be between -1e130 and 1e130")
  }
  cells
}

# The rows that can be used, and their weights: the complete ones, or with `missing` those that have any cell.
usable_rows <- function(cells, weights, missing) {
  if (!is.null(weights)) {
    weights <- numbers(weights, nrow(cells))
    bad <- which(!is.finite(weights) | weights < 0)
    if (length(bad) > 0) refuse("weights[", bad[1], "] is ", weights[bad[1]], ", but must be finite and not negative")
  }
  usable <- if (missing) rowSums(!is.na(cells)) > 0 else !is.na(rowSums(cells))
  list(x = cells[usable, , drop = FALSE], weights = weights[usable], usable = usable)
}

# The same for a whole table, which must have some.
as_table <- function(cells, weights, missing = FALSE) {
  table <- usable_rows(cells, weights, missing)
  if (!any(table$usable)) refuse("the data have no ", if (missing) "value" else "complete row")
  warn_of_left_out(sum(!table$usable))
  table
}

warn_of_left_out <- function(count) {
  if (count > 0) raise_warning(sprintf("rows left out for missing values: %.0f", count), "rows_left_out")
}

# One row for each of `count` components or atoms.
as_rows <- function(value, count, name = deparse(substitute(value))) {
  force(name)
  if (is.numeric(value) && !is.matrix(value)) value <- if (count == 1) t(value) else as.matrix(value)
  if (!is.numeric(value) || nrow(value) != count) refuse(name, " must be a numeric matrix with ", count, " rows")
  storage.mode(value) <- "double"
  value
}

as_point <- function(value, name = deparse(substitute(value))) {
  if (!is.numeric(value) || length(value) == 0 || length(value) %% 2 != 0) {
    refuse(name, " must be a point: the means, then as many standard deviations")
  }
  as.double(value)
}

# From one point, or a matrix with a point in each row, to the library's layout: a point in each column.
as_points <- function(value, d, name = deparse(substitute(value))) {
  force(name)
  if (is.data.frame(value)) value <- as.matrix(value)
  if (is.numeric(value) && !is.matrix(value)) value <- t(value)
  if (!is.numeric(value) || ncol(value) != 2 * d) {
    refuse(name, " must be a point, or a matrix with one in each row: ", d, " means, then ", d, " standard deviations")
  }
  matrix(as.double(t(value)), 2 * d)
}

as_domain <- function(domain, d = length(domain[["t_min"]]), name = deparse(substitute(domain))) {
  if (!is.list(domain)) refuse(name, " must be a list of t_min, t_max, u_min and u_max")
  bound <- function(key) numbers(domain[[key]], max(d, 1), paste0(name, "$", key))
  list(lower = c(bound("t_min"), bound("u_min")), upper = c(bound("t_max"), bound("u_max")))
}

as_measure <- function(measure, d, name = deparse(substitute(measure))) {
  force(name)
  if (inherits(measure, "cpgd_solution")) {
    if (!is.null(attr(measure, "scaling"))) {
      refuse("a fit's solution is for scaled columns: if the problem is too, give it as a list of omega and points")
    }
    measure <- list(omega = measure$omega, points = cbind(measure$means, measure$std_devs))
  }
  if (!is.list(measure) || is.null(measure[["omega"]]) || is.null(measure[["points"]])) {
    refuse(name, " must be a solution, or a list of omega and points")
  }
  points <- as_points(measure[["points"]], d, paste0(name, "$points"))
  list(omega = numbers(measure[["omega"]], ncol(points), paste0(name, "$omega")), points = points)
}

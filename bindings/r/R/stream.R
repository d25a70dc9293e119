# Rows that come in blocks, in one process or in several.

cpgd_blocks <- function(block, rank = 0, sum = NULL) {
  if (!is.function(block)) refuse("block must be a function of the block's number")
  rank <- number(rank, whole = TRUE, optional = FALSE)
  if (is.null(optional_function(sum)) && rank != 0) refuse("a rank other than 0 needs a sum")
  structure(list(block = block, rank = rank, sum = sum), class = "cpgd_blocks")
}

# This process's line to the others. `fields` are for stream.c. The library tells the others of a failure once it has
# joined them, and `close` tells them of one that came before.
line_to_ranks <- function(blocks) {
  joined <- FALSE
  fields <- list(rank = number(blocks$rank, whole = TRUE, optional = FALSE, name = "rank"), sum_watch = native("watch"))
  if (is.null(blocks$sum)) return(list(fields = fields, close = function() NULL))

  fields$sum <- function(values, ...) {
    joined <<- TRUE
    numbers(blocks$sum(values), length(values), "the result of sum")
  }
  close <- function() {
    if (joined) return()
    tryCatch(native("leave_ranks", stream = c(fields, width = 0), watch = native("watch")), cpgd_error = identity)
  }
  list(fields = fields, close = close)
}

# What `cpgd` needs of blocks: see table_input.
stream_input <- function(blocks, line, weights, settings) {
  if (!is.null(weights)) refuse("blocks bring their own weights: give each as list(x, weights)")

  # The first block says what the columns are.
  first <- blocks$block(1)
  if (is.null(first)) refuse("there is no block 1. A rank with no rows gives an empty one, which names the columns")
  first <- block_parts(first)$x
  like <- as_cells(first, settings$intervals)[0, , drop = FALSE]
  blank <- if (is.data.frame(first)) names(Filter(is_blank, first))
  rm(first)

  # To the library an empty block ends the pass, so those are passed over here.
  position <- left_out <- 0
  next_block <- function(values, index) {
    if (index == 0) position <<- left_out <<- 0
    repeat {
      position <<- position + 1
      block <- blocks$block(position)
      if (is.null(block)) return(NULL)
      parts <- block_parts(block)
      check_still_blank(parts$x, position, blank)
      table <- block_table(parts, position, like, settings)
      left_out <<- left_out + sum(!table$usable)
      if (any(table$usable)) return(table)
    }
  }

  complete <- function(fit) {
    warn_of_left_out(left_out)
    fit
  }
  stream <- c(line$fields, list(block = next_block, width = ncol(like)))
  list(args = list(stream = stream), columns = colnames(like), complete = complete)
}

block_parts <- function(block) {
  if (!is.list(block) || is.data.frame(block)) return(list(x = block, weights = NULL))
  if (!identical(names(block), c("x", "weights"))) refuse("a block must be a table, or list(x = , weights = )")
  block
}

# Columns that were `blank` in the first block have been left out, so they must not turn out to hold numbers.
check_still_blank <- function(x, position, blank) {
  filled <- if (is.data.frame(x)) intersect(blank, names(Filter(is.numeric, x)))
  if (length(filled) > 0) {
    refuse("block ", position, " has numbers in ", toString(filled), ", which is all NA and logical in block 1: ",
           "make it numeric there")
  }
}

# The usable rows of a block, in the columns of `like`.
block_table <- function(parts, position, like, settings) {
  x <- parts$x
  columns <- colnames(like)
  if (!is.null(columns) && !is.null(colnames(x)) && !identical(colnames(x), columns)) {
    if (!all(columns %in% colnames(x)) || anyDuplicated(columns)) {
      refuse("block ", position, " needs the columns ", toString(columns))
    }
    x <- x[, columns, drop = FALSE]
  }

  withCallingHandlers({
    cells <- as_cells(blanks_as_numbers(x), settings$intervals)
    if (ncol(cells) != ncol(like)) refuse("it has ", ncol(cells), " numeric columns, and block 1 has ", ncol(like))
    usable_rows(cells, parts$weights, settings$missing)
  }, error = function(error) refuse("block ", position, ": ", conditionMessage(error)))
}

library(cpgd)

fails <- function(expression, words) grepl(words, tryCatch({ expression; "" }, error = conditionMessage), fixed = TRUE)

warning_codes <- function(expression) {
  codes <- character()
  withCallingHandlers(expression, cpgd_warning = function(w) {
    codes <<- c(codes, w$code)
    invokeRestart("muffleWarning")
  })
  codes
}

# The output of a script, with the attribute "status" unless it succeeds.
in_another_process <- function(...) {
  script <- tempfile(fileext = ".R")
  writeLines(c("library(cpgd)", ...), script)
  # R CMD check names a startup file that only its own processes can find.
  Sys.unsetenv("R_TESTS")
  suppressWarnings(system2(file.path(R.home("bin"), "Rscript"), shQuote(script), stdout = TRUE))
}

# Prints the authors, copyright and licence of each crate in a folder from `cargo vendor`, as it states them.
# Usage: Rscript authors.R FOLDER

# The strings under `key` in a manifest's [package], which cargo has written in its normal form.
stated <- function(manifest, key) {
  pattern <- paste0("\n", key, ' = ("[^"]*"|\\[[^]]*\\])')
  value <- regmatches(manifest, regexpr(pattern, manifest))
  gsub('"', "", unlist(regmatches(value, gregexpr('"[^"]*"', value))))
}

# The lines of a crate's licence files that name a holder, which the Apache licence's template does not.
notices <- function(crate) {
  files <- list.files(crate, "^(LICEN[CS]E|COPYRIGHT|COPYING)", full.names = TRUE)
  lines <- trimws(unlist(lapply(files, readLines, warn = FALSE, encoding = "UTF-8")))
  unique(grep("^Copyright (\\([cC]\\)|\u00a9|[0-9])", lines, value = TRUE))
}

writeLines("The source archive bundles these Rust crates, with their licence files, in tools/vendor.tar.gz.")
for (crate in list.dirs(commandArgs(TRUE)[1], recursive = FALSE)) {
  manifest <- paste(readLines(file.path(crate, "Cargo.toml"), encoding = "UTF-8"), collapse = "\n")
  authors <- stated(manifest, "authors")
  if (length(authors) == 0) authors <- "the contributors to its repository"
  stopifnot(length(stated(manifest, "license")) == 1)

  details <- c(paste("Authors:", toString(authors)), notices(crate), paste("Licence:", stated(manifest, "license")),
               sprintf("Repository: %s", stated(manifest, "repository")))
  title <- paste(stated(manifest, "name"), stated(manifest, "version"))
  writeLines(c("", title, paste0("  ", details)), useBytes = TRUE)
}

# Commands for working on the package. Run them from the checkout's top folder.
#
#   Rscript tools/dev.R install          rebuild what changed, into .dev/library
#   Rscript tools/dev.R test [pattern]   the same, then run the matching tests
#   Rscript tools/dev.R document         write the generated files again

library_path <- file.path(getwd(), ".dev", "library")

#' Install, compiling only the sources that changed or whose headers did
install <- function() {
  dir.create(library_path, recursive = TRUE, showWarnings = FALSE)
  # R does not track headers, so the compiler lists them for make.
  makevars <- file.path(dirname(library_path), "Makevars")
  writeLines(c(
    unlist(lapply(tools::makevars_user(), readLines)),
    "CPPFLAGS += -MMD -MP", "-include $(wildcard *.d core/*/*.d)",
    "%.d: ;"
  ), makevars)
  if (Sys.getenv("MAKEFLAGS") == "") Sys.setenv(MAKEFLAGS = "-j2")
  Sys.setenv(R_MAKEVARS_USER = makevars)
  log <- suppressWarnings(system2(
    file.path(R.home("bin"), "R"),
    c(
      "CMD", "INSTALL", "--no-docs", "--no-byte-compile", "--no-test-load",
      "-l", shQuote(library_path), "."
    ),
    stdout = TRUE, stderr = TRUE
  ))
  if (!is.null(attr(log, "status"))) {
    writeLines(grep(" -c .* -o ", log, value = TRUE, invert = TRUE))
    quit(status = 1)
  }
  .libPaths(c(library_path, .libPaths()))
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
}

#' @param pattern A regular expression for the test files' names, or `NULL`.
test <- function(pattern = NULL) {
  install()
  Sys.setenv(NOT_CRAN = "true")
  testthat::test_dir(
    "tests/testthat", pattern,
    reporter = "summary", package = "sandpile", load_package = "installed"
  )
}

#' R builds only the top of src/ by itself, so Makevars lists every object
list_objects <- function() {
  sources <- list.files("src", "[.]cpp$", recursive = TRUE)
  objects <- sub("cpp$", "o", sort(sources, method = "radix"))
  lines <- readLines("src/Makevars")
  lines <- c(
    lines[seq_len(grep("^OBJECTS", lines))],
    paste0("\t", objects, rep(c(" \\", ""), c(length(objects) - 1, 1)))
  )
  writeLines(lines, "src/Makevars")
}

#' Files load layer by layer, which also puts a help page's function first
collate <- function() {
  layers <- read.dcf("DESCRIPTION", "Config/layers")
  files <- sort(list.files("R"), method = "radix")
  layer <- match(sub("-.*", "", files), strsplit(layers, ", ")[[1]], 0)
  files <- files[order(layer)]
  lines <- readLines("DESCRIPTION")
  lines <- lines[seq_len(grep("^Collate:", lines))]
  writeLines(c(lines, sprintf("    '%s'", files)), "DESCRIPTION")
  file.path("R", files)
}

#' The R code is only sourced, so this works while the C++ does not compile
document <- function() {
  list_objects()
  Rcpp::compileAttributes()
  files <- collate()
  roxygen2::roxygenise(load_code = function(path) {
    code <- new.env(parent = asNamespace("stats"))
    for (file in files) sys.source(file, code, keep.source = TRUE)
    for (file in list.files("data", full.names = TRUE)) load(file, code)
    code
  })
}

arguments <- commandArgs(trailingOnly = TRUE)
commands <- list(install = install, test = test, document = document)
if (!arguments[1] %in% names(commands)) {
  stop("Choose one of ", toString(names(commands)), ".", call. = FALSE)
}
invisible(do.call(commands[[arguments[1]]], as.list(arguments[-1])))

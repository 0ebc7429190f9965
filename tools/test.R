# Installs sandpile, and runs its tests.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
tools <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(tools, "setup.R"))
set_up(dirname(tools), c("testthat", "bit64", "KernSmooth", "MASS"))

Sys.setenv(NOT_CRAN = "true")
results <- as.data.frame(testthat::test_dir(
  file.path(dirname(tools), "tests", "testthat"),
  package = "sandpile", load_package = "installed", reporter = "check",
  stop_on_failure = FALSE
))
failed <- results$failed > 0 | results$error
cat(sprintf(
  "%d passed, %d failed, %d skipped\n",
  sum(!failed & !results$skipped), sum(failed), sum(results$skipped)
))
quit(status = as.integer(any(failed)))

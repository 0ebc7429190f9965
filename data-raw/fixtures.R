# Saves an example of each class that has none yet in the current format, for
# later releases to open. Run it from the package's folder, before a release.
# It writes a new file each time: a fixture never changes.

library(sandpile)
helpers <- new.env(parent = asNamespace("sandpile"))
for (file in c("helper-data.R", "helper-objects.R")) {
  sys.source(file.path("tests", "testthat", file), helpers)
}
objects <- helpers$example_objects()
stem <- sprintf("tests/testthat/fixtures/format-%d", objects$kde$format_version)
earlier <- Sys.glob(paste0(stem, c(".rds", "-*.rds")))
saved <- unlist(lapply(earlier, function(path) names(readRDS(path)$objects)))
objects <- objects[setdiff(names(objects), saved)]
stopifnot(length(objects) > 0)
part <- if (length(earlier) > 0) paste0("-", length(earlier) + 1)
path <- paste0(stem, part, ".rds")
saveRDS(
  list(objects = objects, numbers = lapply(objects, helpers$numbers_from)),
  path,
  compress = "xz"
)

# Saves an object of each class, for later releases to open. Run it from the
# package's folder, once for each new format version: a fixture never changes.

library(sandpile)
helpers <- new.env(parent = asNamespace("sandpile"))
for (file in c("helper-data.R", "helper-objects.R")) {
  sys.source(file.path("tests", "testthat", file), helpers)
}
objects <- helpers$example_objects()
path <- sprintf(
  "tests/testthat/fixtures/format-%d.rds", objects$kde$format_version
)
stopifnot(!file.exists(path))
saveRDS(
  list(objects = objects, numbers = lapply(objects, helpers$numbers_from)),
  path,
  compress = "xz"
)

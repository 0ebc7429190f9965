test_that("objects saved in format 1 give the same numbers, print and plot", {
  saved <- readRDS(test_path("fixtures", "format-1.rds"))
  for (name in names(saved$objects)) {
    object <- saved$objects[[name]]
    expect_equal(object$format_version, 1)
    expect_equal(
      numbers_from(object), saved$numbers[[name]],
      tolerance = 1e-6,
      label = name
    )
    expect_output(print(object))
    expect_gt(length(drawing(plot(object))$calls), 3, name)
  }
})

test_that("every class that prints has a saved example", {
  saved <- readRDS(test_path("fixtures", "format-1.rds"))
  methods <- getNamespaceInfo("sandpile", "S3methods")
  classes <- methods[unlist(methods[, 1]) %in% c("print", "describe"), 2]
  classes <- grep("^sandpile_", unlist(classes), value = TRUE)
  expect_equal(
    setdiff(classes, unlist(lapply(saved$objects, class))), character()
  )
})

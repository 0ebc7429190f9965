test_that("separate processes sketch the parts, and a failure names its part", {
  skip_on_cran()
  skip_if_not_installed("future")
  old <- future::plan("multisession", workers = 2)
  on.exit(future::plan(old))
  size <- 3000
  read <- function(part) c(sin(part * seq_len(size)), NA)
  sketch <- cautioned(sketch_partitions(1:5, read, 200), "missing", "5 missing")
  expect_same_data(
    sketch, sketch_sample(unlist(lapply(1:5, read)), 200, na.rm = TRUE)
  )
  workers <- sketch_partitions(1:4, function(part) Sys.getpid())$lo
  expect_length(setdiff(workers, Sys.getpid()), 2)
  weighted <- sketch_partitions(
    1:2, function(part) sandpile::sketch_sample(part, weights = part)
  )
  expect_equal(sample_summary(weighted)$mean, 5 / 3)

  files <- c("a.csv", "{b}.csv", "c.csv")
  failing <- function(file) if (file == "{b}.csv") stop("no such file") else 1
  expect_fails(
    sketch_partitions(files, failing), "partition", "Part 2 [(][{]b[}].csv"
  )
  dying <- function(file) if (file == "c.csv") quit("no") else 1
  expect_fails(sketch_partitions(files, dying), "partition", "Part 3 [(]c.csv")
})

test_that("a part that fails is called by its name, or else by its value", {
  skip_if_not_installed("future")
  read <- function(part) if (part == 7) stop("Unreadable.") else part
  expect_error(sketch_partitions(c(a = 1, b = 7), read), "Part 2 [(]b[)]")
  expect_error(sketch_partitions(c(1, 7), read), "Part 2 [(]7[)]")
})

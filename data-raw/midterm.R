# Writes data/midterm.rda. Run it from the package's folder.

midterm <- c(
  67, 47, 59, 62, 24, 66, 45, 63, 57, 10, 39, 58, 35, 23, 45, 49, 50, 51, 38,
  57, 36, 40, 55, 41, 51, 53, 43, 28, 53, 19, 53, 33, 39, 50, 52
)
save(midterm, file = "data/midterm.rda", compress = "bzip2", version = 3)

library(testthat)
library(sandpile)

test_check("sandpile")

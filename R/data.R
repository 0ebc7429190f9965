#' Scores in a midterm exam
#'
#' The scores, out of 70, of 35 students in one exam: a sample small enough to
#' summarise by hand, with its long tail on the left.
#'
#' @format A numeric vector of length 35.
#' @source A university lecture on exploratory data analysis.
#' @examples
#' stem_leaf(midterm)
#' sample_summary(midterm)
"midterm"

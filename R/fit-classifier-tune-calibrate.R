# Turning log-likelihoods into probabilities that can be believed.

# Log-likelihood ratios beyond about this are damped.
trusted_log_ratio <- 4

#' @param logs A double matrix of log-likelihoods, each without its own row.
#' @param scored A result of `scored_rows()`.
#' @returns A list of the best `temperature`, and its `log_loss`.
#' @noRd
calibrate_left_out <- function(logs, scored) {
  run_core(cpp_calibrate_logs, cpp_damped_logs(logs, trusted_log_ratio), scored)
}

#' @param logs A double matrix of log-likelihoods, with a column for each class.
#' @param tuning A list with a `temperature`, or `NULL` to leave them alone.
#' @noRd
calibrated_logs <- function(logs, tuning) {
  if (!is.null(tuning)) {
    logs[] <- cpp_damped_logs(logs, trusted_log_ratio) / tuning$temperature
  }
  logs
}

#' Calibrate products of each column's kernel estimate, which count the
#' evidence of related columns many times
#' @param fits For each class, a list of each column's estimate.
#' @inheritParams tuning_data
#' @inheritParams left_out_problem
#' @returns A result of `calibrate_left_out()`, or `NULL` for too few rows.
#' @noRd
calibrate_products <- function(fits, table, y, eligible) {
  data <- tuning_data(table, y)
  problem <- left_out_problem(
    data, class_moments(data), rows_for_width, eligible
  )
  if (is.null(problem)) {
    return(NULL)
  }
  scored <- problem$scored
  x <- table$values[scored$rows, , drop = FALSE]
  logs <- map_columns(fits, class_log_density, x)
  for (k in unique(scored$labels)) {
    own <- scored$labels == k
    places <- match(scored$rows[own], which(as.integer(y) == k))
    logs[own, k] <- Reduce(`+`, lapply(fits[[k]], left_out_logs))[places]
  }
  calibrate_left_out(pmax(logs, -limits$magnitude), scored)
}

describe_tuning <- function(tuning) {
  if (is.null(tuning)) {
    return(NULL)
  }
  percent <- function(share) paste0(round(100 * share), "%")
  c(
    Kernels = if (!is.null(tuning$width)) {
      paste0(
        percent(tuning$width), " of each class's spread; ",
        percent(tuning$pooling), " pooled, ", percent(tuning$diagonal),
        " diagonal"
      )
    },
    Calibrated = paste("temperature", format_number(tuning$temperature, 2))
  )
}

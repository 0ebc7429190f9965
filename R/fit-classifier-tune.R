# Choosing all the classes' kernels together, by leave-one-out log-loss.

# A kernel's `width` is its share of the class's spread: near 1, the estimate is
# a Gaussian. The least `diagonal` only keeps a covariance invertible.
kernel_choices <- list(
  pooling = c(0, 0.15, 0.5, 0.85, 1),
  diagonal = c(1e-6, 0.003, 0.03, 0.15, 0.4, 0.7, 1),
  width = sin(atan(2^seq(-5.5, 2.5, by = 0.5)))
)

# For classes too small to leave a row out.
untuned_kernel <- list(
  pooling = 1, diagonal = 1, width = max(kernel_choices$width), temperature = 1
)

# Shapes are compared on fewer rows than the best one's widths are.
rows_for_shape <- list(summed = 4000, scored = 1500)
rows_for_width <- list(summed = 1e5, scored = 2000)

# The log-likelihood that a departure from linear discriminant analysis must
# gain, lest noise choose it: for each factor of e in the width, for no pooling,
# and for any shrinking to the diagonal.
departure_costs <- list(width = 2, pooling = 2, diagonal = 1)

# Classes that are single points still get this share of the overall variance.
least_class_variance <- 1e-4

#' Are the kernels ours to choose? Any argument but the grid's says not.
#' @param settings A list; that of a classifier from an older version lacks
#'   `tune`, and is refitted as it was made.
#' @noRd
wants_tuning <- function(table, settings) {
  isTRUE(settings[["tune"]]) &&
    all(rlang::names2(settings$arguments) %in% c("n", "from", "to")) &&
    all(vapply(table$units, function(unit) is.null(unit$circle), NA))
}

#' @inheritParams tuning_data
#' @inheritParams left_out_problem
#' @returns A list of `tuning`, with the `pooling`, `diagonal`, `width`,
#'   `temperature` and `log_loss`; and each class's kernel covariance, `H`.
#' @noRd
tune_kernels <- function(table, y, eligible = NULL) {
  data <- tuning_data(table, y)
  moments <- class_moments(data)
  problem <- left_out_problem(data, moments, rows_for_shape, eligible)
  best <- untuned_kernel
  if (!is.null(problem)) {
    best <- search_shapes(problem, moments)
    if (length(data$rows) > rows_for_shape$scored) {
      problem <- left_out_problem(data, moments, rows_for_width, eligible)
    }
    # More rows may call for a narrower kernel, but seldom a wider one.
    steps <- seq_along(kernel_choices$width) -
      match(best$width, kernel_choices$width)
    near <- rev(kernel_choices$width[steps %in% -3:1])
    best <- best_width(problem, moments, best, near)
  }
  units <- outer(data$scales, data$scales)
  list(
    tuning = best[names(best) != "cost"],
    H = lapply(kernel_shapes(moments, best), function(shape) {
      best$width^2 * shape$cov * units
    })
  )
}

#' Each class's covariance, shrunk towards the pooled and the diagonal one
#'
#' Pooling adds rows with the pooled covariance, so a small class borrows most.
#' The diagonal has the columns' overall variances, which no label affects.
#' @param choice A list of the `pooling` and `diagonal`, from 0 to 1.
#' @returns For each class, a list of the `cov`, and how many times that holds
#'   its `own` scatter matrix and each `other` class's.
#' @noRd
kernel_shapes <- function(moments, choice) {
  weights <- gather(moments, "weight")
  within <- Reduce(`+`, lapply(moments, `[[`, "scatter"))
  borrowed <- 1 + mean(weights) * choice$pooling / (1 - choice$pooling)
  lapply(moments, function(class) {
    own <- 1 / (max(class$weight - 1, 1) + borrowed)
    other <- (1 - own * max(class$weight - 1, 1)) /
      max(sum(weights) - length(weights), 1)
    cov <- own * class$scatter + other * within
    variance <- max(mean(diag(cov)), least_class_variance)
    full <- 1 - choice$diagonal
    list(
      cov = full * cov + diag(choice$diagonal * variance, nrow(cov)),
      own = full * (own + other), other = full * other
    )
  })
}

#' Try every diagonal, then every pooling, and so on until neither moves
#' @param problem A result of `left_out_problem()`.
#' @noRd
search_shapes <- function(problem, moments) {
  tick <- progress_ticker()
  shapes <- expand.grid(kernel_choices[c("pooling", "diagonal")])
  if (problem$columns == 1) {
    shapes <- shapes[shapes$diagonal == kernel_choices$diagonal[1], ]
  }
  widths <- rev(kernel_choices$width)[c(TRUE, FALSE)]
  tried <- vector("list", nrow(shapes))
  costs <- rep(NA, nrow(shapes))
  best <- NULL
  line <- shapes$pooling == kernel_choices$pooling[2]
  while (any(line & is.na(costs))) {
    for (i in which(line & is.na(costs))) {
      tried[[i]] <- nearest_width(problem, moments, shapes[i, ], widths, best)
      costs[i] <- tried[[i]]$cost
      best <- tried[[which.min(costs)]]
      tick(mean(!is.na(costs)))
    }
    line <- shapes$diagonal == best$diagonal
    if (!anyNA(costs[line])) line <- shapes$pooling == best$pooling
  }
  best
}

#' As `best_width()`, but downhill from the width that suits another shape
#' @param start A result of `best_width()`, or `NULL` to try every width.
#' @noRd
nearest_width <- function(problem, moments, shape, widths, start) {
  beside <- function(fit) {
    which(abs(seq_along(widths) - match(fit$width, widths)) <= 1)
  }
  wanted <- if (is.null(start)) seq_along(widths) else beside(start)
  best <- tried <- NULL
  while (length(wanted) > 0) {
    found <- best_width(problem, moments, shape, widths[wanted])
    if (is.null(best) || found$cost < best$cost) best <- found
    tried <- c(tried, wanted)
    wanted <- setdiff(beside(best), tried)
  }
  best
}

#' @param shape A list of the `pooling` and `diagonal`.
#' @returns That, with the best of `widths`, its calibration and its `cost`.
#' @noRd
best_width <- function(problem, moments, shape, widths) {
  scored <- problem$scored
  densities <- run_core(
    cpp_left_out_densities, problem, kernel_shapes(moments, shape), widths
  )
  fits <- lapply(densities, calibrate_left_out, scored)
  costs <- scored$size * gather(fits, "log_loss") -
    departure_costs$width * log(widths) +
    departure_costs$pooling * (1 - shape$pooling) +
    departure_costs$diagonal * (shape$diagonal > kernel_choices$diagonal[1])
  best <- which.min(costs)
  c(
    as.list(shape)[c("pooling", "diagonal")], width = widths[best],
    fits[[best]], cost = costs[best]
  )
}

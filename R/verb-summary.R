full_description <- function(fit) {
  about <- describe(fit)
  list(
    title = paste(about$title, "of", fit$name),
    facts = c(about$facts, notes_as_facts(fit$notes))
  )
}

#' @export
print.sandpile_estimate <- function(x, ...) {
  x <- current_format(x)
  do.call(print_facts, full_description(x))
  invisible(x)
}

#' @export
summary.sandpile_estimate <- function(object, ...) {
  object <- current_format(object)
  moments <- mean_and_sd(object)
  new_object(
    c(full_description(object), list(
      mean = with_unit(moments[["mean"]], object$unit),
      sd = moments[["sd"]],
      quantiles = stats::quantile(object, c(0.05, 0.25, 0.5, 0.75, 0.95)),
      unit = object$unit, fit = object
    ), moments[names(moments) == "resultant"]),
    "sandpile_estimate_summary"
  )
}

#' @export
print.sandpile_estimate_summary <- function(x, ...) {
  x <- current_format(x)
  print_facts(x$title, x$facts)
  shown <- format_position(c(unclass(x$mean), unclass(x$quantiles)), x$unit)
  facts <- c(
    Mean = shown[[1]],
    SD = format_width(x$sd, x$unit),
    Quantiles = toString(paste0(shown[-1], " (", names(x$quantiles), ")"))
  )
  if (on_circle(x)) facts <- as_circular_facts(facts, x)
  print_facts("The estimated distribution has", facts)
  invisible(x)
}

#' @param x A `sandpile_estimate_summary`.
#' @noRd
as_circular_facts <- function(facts, x) {
  balanced <- x$resultant == 0
  c(
    `Mean direction` = if (balanced) "none" else facts[["Mean"]],
    Resultant = paste(
      format_number(x$resultant), "(0 is balanced, 1 is all one way)"
    ),
    `Circular SD` = if (!balanced) facts[["SD"]],
    Quantiles = paste0(
      facts[["Quantiles"]], ", counted from ", format_position(0, x$unit)
    )
  )
}

#' @export
as.data.frame.sandpile_estimate_summary <- function(x, ...) {
  x <- current_format(x)
  do.call(new_frame, c(list(mean = x$mean, sd = x$sd), as.list(x$quantiles)))
}

#' @export
as.data.frame.sandpile_joint <- function(x, ...) {
  x <- current_format(x)
  points <- x$table$values
  if (length(x$names) == 2) {
    axes <- if (is.null(x[["z"]])) view_axes(joint_view(x)) else x[c("x", "y")]
    points <- grid_rows(axes[[1]], axes[[2]])
  }
  with_density(as_table_frame(points, x$table), density_at(x, points))
}

#' @export
summary.sandpile_joint <- function(object, ...) {
  object <- current_format(object)
  moments <- moments_of(object)
  new_object(
    c(full_description(object), list(
      mean = stats::setNames(moments$mean, object$names),
      cov = name_matrix(moments$cov, object$names), units = object$table$units,
      fit = object
    )),
    "sandpile_joint_summary"
  )
}

#' @export
as.data.frame.sandpile_joint_summary <- function(x, ...) {
  x <- current_format(x)
  new_frame(
    variable = names(x$mean), mean = unname(x$mean),
    sd = unname(sqrt(diag(x$cov)))
  )
}

#' @export
print.sandpile_joint_summary <- function(x, ...) {
  x <- current_format(x)
  print_facts(x$title, x$facts)
  cat("The estimated distribution has these means, SDs and correlations\n")
  sds <- sqrt(diag(x$cov))
  shown <- cbind(
    mean = mapply(format_position, x$mean, x$units),
    sd = mapply(format_width, sds, x$units),
    format(round(x$cov / outer(sds, sds), 2))
  )
  print(shown, quote = FALSE, right = TRUE)
  invisible(x)
}

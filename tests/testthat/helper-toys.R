# Kinds of estimate that supply the protocol's required methods and no more, one
# for each family.

define_kind <- function(class, ...) {
  methods <- list(...)
  for (generic in names(methods)) {
    registerS3method(
      generic, class, methods[[generic]], asNamespace("sandpile")
    )
  }
}

toy_on_line <- function(x, weights, classes, parameters) {
  sample <- new_sample(x, weights, "sampling", FALSE, "x")
  rows <- finite_rows(sample)
  fields <- parameters(rows$values, shares(rows$values, rows$weights))
  new_object(
    c(fields, list(sample = sample), sample_fields(sample)),
    c(classes, "sandpile_estimate")
  )
}

describe_toy <- function(fit) {
  list(title = "Toy", facts = describe_data(fit), stored = 3)
}

# A mass at 0, if the data have one, and a Laplace density for the rest.
fit_toy <- function(x, weights = NULL) {
  toy_on_line(x, weights, "toy", function(x, p) {
    rest <- proportions(p * (x != 0))
    centre <- sum(rest * x)
    list(
      zeros = sum(p[x == 0]), centre = centre,
      spread = sum(rest * abs(x - centre))
    )
  })
}

define_kind("toy",
  describe = describe_toy,
  refit = function(fit, points, weights) fit_toy(points, weights),
  density_at = function(fit, x, log = FALSE, ...) {
    logs <- log((1 - fit$zeros) / 2) +
      dexp(abs(x - fit$centre), 1 / fit$spread, log = TRUE)
    if (log) logs else exp(logs)
  },
  support_of = function(fit) fit$centre + c(-40, -8, 0, 8, 40) * fit$spread,
  point_masses_of = function(fit) {
    if (fit$zeros > 0) list(x = 0, cumulative = fit$zeros)
  }
)

# Binomial, out of 12.
fit_toy_counts <- function(x, weights = NULL) {
  toy_on_line(x, weights, c("toy_counts", "sandpile_discrete"), function(x, p) {
    list(chance = sum(p * x) / 12)
  })
}

define_kind("toy_counts",
  describe = describe_toy,
  refit = function(fit, points, weights) fit_toy_counts(points, weights),
  point_masses_of = function(fit) {
    list(x = 0:12 + 0, cumulative = pbinom(0:12, 12, fit$chance))
  }
)

# Independent logistic variables.
fit_toy_joint <- function(x, weights = NULL) {
  table <- new_table(x, weights, "sampling", FALSE, "x")
  if (length(table$names) == 1) {
    return(fit_toy(x, weights))
  }
  fields <- list(centre = table$mean, spread = sqrt(3 * diag(table$cov)) / pi)
  new_object(
    c(fields, table_fields(table)),
    c("toy_joint", "sandpile_joint", "sandpile_estimate")
  )
}

define_kind("toy_joint",
  describe = describe_toy,
  refit = function(fit, points, weights) fit_toy_joint(points, weights),
  density_at = function(fit, x, log = FALSE, ...) {
    at_finite_rows(x, log, function(x) {
      colSums(dlogis(t(x), fit$centre, fit$spread, log = TRUE))
    })
  },
  draw_from = function(fit, n, even = FALSE) {
    t(qlogis(t(uniform_rows(fit, n, even)[, -1]), fit$centre, fit$spread))
  },
  marginal_of = function(fit, columns) {
    table <- table_columns(fit$table, columns)
    fit_toy_joint(as_table_frame(table$values, table), table$weights)
  }
)

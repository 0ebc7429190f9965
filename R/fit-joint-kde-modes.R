# The modes of a bounded or transformed joint estimate. The core climbs the
# first. Those of the second are of the density in the data's units, and are
# sought here by steps on the scales of the smoothing.

# In bandwidths: the longest step, too short to pass over a mode, and the last.
longest_step <- 0.2
last_step <- 5e-5

# Tops this close are one mode. A kernel with kinks leaves ripples on each hill.
same_mode <- c(smooth = 0.05, rippled = 0.25)

# A leap to a parabola's top is checked, so may be longer.
longest_leap <- 0.5

# Enough to cross 50 bandwidths and then settle.
most_rounds <- 300

# With more columns, probing between each two costs more than it saves.
most_paired <- 6

# Logarithms of heights that are this close differ only by rounding.
level_logs <- 1e-12

climbed_modes <- function(fit) {
  inner <- as_smoothed(fit)
  # Climbs from a grid's peaks stay out of the far tails.
  tails <- !starts_from_grid(fit)
  height_at <- function(s) {
    density_at(fit, in_data_units(fit, s), log = TRUE, tails = tails)
  }
  tops <- climb(mode_starts(fit), height_at, inner)
  radius <- same_mode[[if (fit$kernel == "gaussian") "smooth" else "rippled"]]
  z <- whiten(tops, kernel_whitening(inner))
  kept <- 1
  for (i in seq_len(nrow(z))[-1]) {
    distances <- colSums((t(z[kept, , drop = FALSE]) - z[i, ])^2)
    if (all(distances > radius^2)) kept <- c(kept, i)
  }
  in_data_units(fit, tops[kept, , drop = FALSE])
}

# Up to so many rows all climb. Of more, some do, or a few with a grid's peaks.
climbing_rows <- c(all = 1000, some = 500, few = 20)

starts_from_grid <- function(fit) {
  length(fit$names) == 2 && nrow(fit$table$values) > climbing_rows[["all"]]
}

#' @returns A matrix of points on the scales of the smoothing.
#' @noRd
mode_starts <- function(fit) {
  inner <- as_smoothed(fit)
  values <- inner$table$values
  rows <- function(how_many) {
    some <- spread_indices(nrow(values), climbing_rows[[how_many]])
    unique(values[some, , drop = FALSE])
  }
  if (!starts_from_grid(fit)) {
    return(rows(if (nrow(values) > climbing_rows[["all"]]) "some" else "all"))
  }
  inner <- with_surface(inner, default_surface())
  nodes <- grid_rows(inner$x, inner$y)
  z <- t(inner$z)
  logs <- log(z) + log_slopes(fit, in_data_units(fit, nodes), nodes)
  # A surface is exact to 1e-6 of its top, so lower peaks may be its error.
  peaks <- tops_neighbours(logs) & z > 1e-5 * max(z)
  rbind(nodes[which(peaks), , drop = FALSE], rows("few"))
}

#' For each cell of a matrix, whether no neighbour is higher
#' @noRd
tops_neighbours <- function(z) {
  peak <- TRUE
  padded <- rbind(-Inf, cbind(-Inf, z, -Inf), -Inf)
  for (i in 0:2) {
    for (j in 0:2) {
      peak <- peak & z >= padded[i + seq_len(nrow(z)), j + seq_len(ncol(z))]
    }
  }
  peak
}

#' Climb from many starts at once
#'
#' Each round probes around each climber, which needs no derivative, and then
#' tries the top of the parabola through the probes, which is quick on a ridge.
#' @param points A double matrix with a start in each row.
#' @param height_at A function of such a matrix.
#' @param fit The estimate whose kernel and bounds shape the steps.
#' @returns The points that were reached, highest first.
#' @noRd
climb <- function(points, height_at, fit) {
  scale <- kernel_whitening(fit)
  steps <- rep(longest_step, nrow(points))
  heights <- numeric(nrow(points))
  for (round in seq_len(most_rounds)) {
    open <- which(steps > last_step)
    if (length(open) == 0) break
    moved <- step_up(points[open, , drop = FALSE], steps[open], height_at, fit)
    points[open, ] <- moved$points
    heights[open] <- moved$heights
    steps[open] <- pmin(moved$steps, longest_step)
    kept <- highest_apart(whiten(points, scale), heights)
    points <- points[kept, , drop = FALSE]
    steps <- steps[kept]
    heights <- heights[kept]
  }
  onto_near_bounds(points, fit)
}

#' One round of `climb()`
#' @returns A list of the new `points`, their `heights` and the next `steps`.
#' @noRd
step_up <- function(points, steps, height_at, fit) {
  root <- kernel_whitening(fit)$root
  ways <- probe_ways(ncol(points))
  count <- nrow(points)
  from <- rep(seq_len(count), nrow(ways))
  moves <- ways[rep(seq_len(nrow(ways)), each = count), ] * steps[from]
  # Folding keeps a reflected estimate smooth across its bounds.
  tried <- folded_rows(points[from, ] + tcrossprod(moves, root), fit)
  found <- matrix(height_at(tried), count)
  leaps <- t(apply(found, 1, parabola_top, ways)) * steps
  spans <- sqrt(rowSums(leaps^2))
  leaps <- leaps / pmax(spans / longest_leap, 1)
  landed <- within_box(points + tcrossprod(leaps, root), joint_bounds(fit))
  found <- cbind(found, height_at(landed))
  found[, 1] <- found[, 1] + level_logs
  best <- max.col(found, "first")
  chosen <- seq_len(count) + (best - 1) * count
  steps <- ifelse(
    best == ncol(found), pmax(spans / 2, steps / 16),
    steps * ifelse(best == 1, 1 / 8, 1.5)
  )
  list(
    points = rbind(tried, landed)[chosen, ], heights = found[chosen],
    steps = steps
  )
}

#' Where to probe: the centre, each way along each axis, then between each two
#' @param d A number of columns.
#' @noRd
probe_ways <- function(d) {
  axes <- diag(d)
  pairs <- which(upper.tri(axes) & d <= most_paired, arr.ind = TRUE)
  between <- axes[pairs[, 1], , drop = FALSE] + axes[pairs[, 2], , drop = FALSE]
  rbind(0, axes, -axes, between, -between)
}

#' Newton's step, in steps, from the `heights` at `probe_ways()`
#' @noRd
parabola_top <- function(heights, ways) {
  d <- ncol(ways)
  if (!all(is.finite(heights))) {
    return(numeric(d))
  }
  rises <- heights[-1] - heights[1]
  slope <- (rises[1:d] - rises[d + 1:d]) / 2
  along <- rises[1:d] + rises[d + 1:d]
  bends <- diag(along)
  if (nrow(ways) > 2 * d + 1) {
    pairs <- upper.tri(bends)
    across <- rowSums(matrix(rises[-seq_len(2 * d)], ncol = 2))
    bends[pairs] <- (across - outer(along, along, `+`)[pairs]) / 2
  }
  # Where the surface is flat or hollow, the step is as long as is allowed.
  axes <- eigen(-t(bends), symmetric = TRUE)
  reach <- crossprod(axes$vectors, slope) / pmax(axes$values, level_logs)
  drop(axes$vectors %*% reach)
}

#' A climb that ends within a few last steps of a bound has reached it
#' @noRd
onto_near_bounds <- function(points, fit) {
  bounds <- joint_bounds(fit)
  for (j in which(has_bound(fit))) {
    for (end in bounds[, j]) {
      points[abs(points[, j] - end) < 20 * last_step * fit$bw[[j]], j] <- end
    }
  }
  points
}

#' Of climbers that have met, the highest; in order of height
#' @param z A double matrix of their places, in bandwidths.
#' @noRd
highest_apart <- function(z, heights) {
  falling <- order(-heights)
  cells <- round(z[falling, , drop = FALSE] / same_mode[["smooth"]])
  falling[!duplicated(row_groups(asplit(cells, 2)))]
}

#' @export
modes_of.sandpile_joint_bounded <- function(fit) {
  if (starts_from_grid(fit)) fit <- with_surface(fit, default_surface())
  # No mode lies outside the rows, so only the rescaling of cut kernels counts.
  if (fit$boundary == "truncate") {
    fit$table$shares <- proportions(table_shares(fit$table) / kept_masses(fit))
  }
  modes <- run_core(cpp_joint_kde_modes, fit, mirror_walls(fit))
  onto_near_bounds(within_box(modes, fit$bounds), fit)
}

#' @export
modes_of.sandpile_joint_transformed <- function(fit) climbed_modes(fit)

# What a sketch's cells show of the ties within them. The points that stand in
# for the data cannot: their weights come from quadrature, and count nothing.

#' Does any cell of a sample's sketch hold several values?
#' @noRd
is_coarse <- function(sample) {
  cells <- sample[["sketch"]]
  !is.null(cells) && isTRUE(cells$span > 0)
}

#' The observations in each cell
#' @param cells The `sketch` of a sample.
#' @noRd
cell_counts <- function(cells) if (cells$sampled) cells$rows else cells$weights

#' The greater of the two numbers beside each one
#' @noRd
greater_neighbour <- function(counts) {
  pmax(c(0, counts[-length(counts)]), c(counts[-1], 0))
}

# Among thousands of cells, a few with a smaller count than this are several
# times their neighbours by chance.
least_spike_count <- 50

#' As `cpp_find_ties()`, for a sketch's data
#' @noRd
sketch_ties <- function(sample) {
  cells <- sample$sketch
  counts <- cell_counts(cells)
  ties <- cpp_find_ties(counted_sample(cells$lo, counts))
  if (cells$span == 0) {
    return(ties)
  }
  spikes <- match(ties$values, cells$lo)
  spikes[counts[spikes] < least_spike_count] <- NA
  spike <- match(findInterval(sample$values, cells$lo), spikes)
  list(
    step = cells$span, copies = FALSE, values = sample$values[!is.na(spike)],
    factors = ties$factors[spike[!is.na(spike)]]
  )
}

tie_signs <- list(
  # As in the core: the mean size of a row's tie from which ties matter, and the
  # ratio under which two gaps are even.
  sharing = 1.5, even_ratio = 1.57,
  # Rows that were drawn with replacement show at least 1.29 repeats.
  repeats = 1.15,
  # The share of the cells left out of that mean, for spikes and abrupt ends.
  trimmed = 0.01,
  # A cell towers at this many times its neighbours, and this many standard
  # errors more. Such cells matter once they hold this share of the data.
  tower = 2, errors = 4, towering_share = 0.005
)

#' The number of cells that tower over their neighbours, if they matter
#' @inheritParams cell_counts
#' @noRd
count_towers <- function(cells) {
  counts <- cell_counts(cells)
  beside <- greater_neighbour(counts)
  # Frequencies vary more than counts of single rows do.
  unit <- if (cells$sampled) 1 else stats::median(counts / cells$rows)
  towering <- counts >
    tie_signs$tower * beside + tie_signs$errors * unit * sqrt(beside / unit + 4)
  share <- sum(counts[towering]) / sum(counts)
  if (share >= tie_signs$towering_share) sum(towering) else 0
}

#' Are most of the data rounded? The gaps between cells are gaps between values.
#' @inheritParams cell_counts
#' @noRd
has_even_gaps <- function(cells) {
  gaps <- cells$lo[-1] - cells$hi[-length(cells$hi)]
  even <- abs(gaps_of(log(gaps))) < log(tie_signs$even_ratio)
  rows <- cells$rows[seq_along(even) + 1]
  sum(rows[even]) > sum(rows) / 2
}

#' Do rows repeat each other's values?
#'
#' On average, k distinct values leave 2 / (k + 1) of a cell beyond their ends.
#' @inheritParams cell_counts
#' @noRd
has_repeated_rows <- function(cells) {
  repeats <- (1 - (cells$hi - cells$lo) / cells$width) * (cells$rows + 1) / 2
  kept <- floor((1 - tie_signs$trimmed) * length(repeats))
  repeats <- sort.int(repeats, partial = max(kept, 1))[seq_len(kept)]
  # Without ties, each has a standard deviation under 1.
  isTRUE(mean(repeats) > tie_signs$repeats + 2 / sqrt(length(repeats)))
}

#' The ties that matter to a bandwidth and that merged values hide
#' @returns A list: the number of `towers`; and whether, at uneven gaps, rows
#'   are `repeated` or are `copied` by their frequencies.
#' @noRd
tie_evidence <- function(sample) {
  cells <- sample$sketch
  sharing <- cells$finite[["squared_weight"]] / cells$finite[["weight"]]
  repeated <- has_repeated_rows(cells)
  copied <- !cells$sampled && sharing >= tie_signs$sharing
  uneven <- (repeated || copied) && !has_even_gaps(cells)
  list(
    towers = count_towers(cells), repeated = uneven && repeated,
    copied = uneven && copied
  )
}

#' The sample from which "auto" chooses: as for vectors, copies count once
#' @param ties A result of `tie_evidence()`.
#' @noRd
without_copies <- function(sample, ties) {
  if (!ties$copied || ties$towers > 0) {
    return(sample)
  }
  mass <- sample$sketch$finite
  scale <- mass[["weight"]] / mass[["squared_weight"]]
  override(sample, counted_sample(sample$values, sample$weights * scale)[
    c("weights", "finite", "size", "sd")
  ])
}

# A cell hides a tie if it has this many rows, and this many times as many as
# each neighbour; and if what its mean leaves for other values is no more than
# this many times a neighbour's, as it would be more beside a pole.
fewest_hidden <- 50
hidden_excess <- 4
most_beside_tie <- 1.5

#' The cells in which most rows have the least or the greatest value
#' @param moments,cells The `moment_cells` and the `sketch` of a sample.
#' @param counts A double vector, with an element for each cell.
#' @returns A list: the `cell`s' numbers, the `end` of each (1 or 2), and the
#'   `share` of its rows that are there.
#' @noRd
hidden_ties <- function(moments, cells, counts) {
  beside <- greater_neighbour(counts)
  i <- crowded_cells(counts, beside)
  i <- i[cells$lo[i] < cells$hi[i]]
  offset <- 0.5 + moments$moments[2, i] / moments$moments[1, i]
  along <- (moments$left[i] - cells$lo[i] + moments$width * offset) /
    (cells$hi[i] - cells$lo[i])
  # Other values have their mean in the middle, and number at least one.
  others <- pmax(2 * pmin(along, 1 - along), 1 / counts[i])
  at_end <- which(
    others * counts[i] <= most_beside_tie * beside[i] + 2 * sqrt(beside[i] + 1)
  )
  list(
    cell = i[at_end], end = 1 + (along[at_end] > 0.5),
    share = 1 - others[at_end]
  )
}

crowded_cells <- function(counts, beside = greater_neighbour(counts)) {
  which(counts >= fewest_hidden & counts >= hidden_excess * beside)
}

#' @param probs A double vector.
#' @returns For each quantile, the hidden tie that it falls on, or `NA`.
#' @noRd
hidden_tie_at <- function(sample, probs) {
  if (is.null(sample$moment_cells)) {
    return(NA * probs)
  }
  cells <- sample$sketch
  tie <- hidden_ties(sample$moment_cells, cells, cell_counts(cells))
  shares <- cells$weights / sum(cells$weights)
  own <- shares[tie$cell]
  low <- tie$end == 1
  from <- cumsum(shares)[tie$cell] - own * ifelse(low, 1, tie$share)
  values <- ifelse(low, cells$lo[tie$cell], cells$hi[tie$cell])
  # An odd number of the ties' ends lie below a share that is within one.
  place <- findInterval(probs, cummax(rbind(from, from + own * tie$share)))
  values[ifelse(place %% 2 == 1, (place + 1) / 2, NA_real_)]
}

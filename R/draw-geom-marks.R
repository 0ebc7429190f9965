# The geom of `geom_estimate()`, which hands each kind of mark to ggplot2's own.

geom_estimate_object <- function() {
  ggplot2::ggproto(
    "GeomEstimate", ggplot2::GeomDensity,
    extra_params = c("na.rm", "width"),
    setup_params = function(data, params) {
      params$flipped_aes <- data$flipped_aes[1]
      params
    },
    setup_data = function(data, params) with_extents(data),
    use_defaults = function(data, ...) lender_of(data)$use_defaults(data, ...),
    handle_na = function(data, params) data,
    draw_panel = function(data, panel_params, coord, lineend = "butt",
                          linejoin = "round", linemitre = 10,
                          outline.type = NULL, veiled = FALSE) {
      if (veiled) data <- veil(data)
      pen <- list(
        panel_params = panel_params, coord = coord, lineend = lineend,
        linejoin = linejoin, linemitre = linemitre, outline = outline.type
      )
      draw_marks(data, pen)
    },
    draw_key = function(data, params, size) {
      if (isTRUE(params$veiled)) data <- veil(data)
      key <- if (isTRUE(params$lined)) "draw_key_path" else "draw_key_polygon"
      getExportedValue("ggplot2", key)(data, params, size)
    }
  )
}

is_barred <- function(data) isTRUE(data[["mark"]][1] %in% c("bins", "bars"))

is_in_rows <- function(data) !is.null(data[["violinwidth"]])

# Are the data on y?
is_upright <- function(data) xor(data$flipped_aes[1], is_in_rows(data))

# The geom whose default colours suit the marks.
lender_of <- function(data) {
  if (is_barred(data)) {
    return(ggplot2::GeomBar)
  }
  if (is_in_rows(data)) ggplot2::GeomViolin else ggplot2::GeomDensity
}

# Bars that overlap let each other through, unless the user has said how much.
veil <- function(data) {
  data$alpha[is.na(data$alpha)] <- 0.55
  data
}

# What position adjustments move, and scales make room for.
with_extents <- function(data) {
  upright <- is_upright(data)
  data <- ggplot2::flip_data(data, upright)
  if (is_in_rows(data)) {
    data$ymin <- data$y + data$room * (data$side - 1) / 2
    data$ymax <- data$ymin + data$room
  } else {
    data$ymin <- 0
    data$ymax <- data$y
  }
  ggplot2::flip_data(data, upright)
}

#' A layer that settles what depends on the marks, once they are known
#' @param placed A flag: did the user choose the position?
#' @noRd
placing <- function(layer, request, placed) {
  compute_position <- function(self, data, layout) {
    if (nrow(data) == 0) {
      return(data)
    }
    if (request$filled) data <- as_shares(data)
    beside <- !placed &&
      if (is_in_rows(data)) request$side == 0 else data$mark[1] == "bars"
    if (inherits(self$geom, "GeomEstimate")) {
      if (!is.null(request$band)) data <- with_shading(data, layout)
      overlaid <- !beside && inherits(self$position, "PositionIdentity")
      looks <- looks_of(data, overlaid)
      self$computed_geom_params[names(looks)] <- looks
    }
    if (beside) {
      return(dodged(data, layout))
    }
    ggplot2::ggproto_parent(layer, self)$compute_position(data, layout)
  }
  ggplot2::ggproto(NULL, layer, compute_position = compute_position)
}

#' @returns A list of flags, for the marks and their keys in a legend.
#' @noRd
looks_of <- function(data, overlaid) {
  several <- function() anyDuplicated(data$PANEL[!duplicated(cell_of(data))])
  list(
    veiled = overlaid && is_barred(data) && !is_in_rows(data) && several() > 0,
    lined = data$mark[1] == "steps" && is.null(data[["fill"]])
  )
}

dodged <- function(data, layout) {
  dodge <- ggplot2::position_dodge()
  params <- dodge$setup_params(data)
  dodge$compute_layer(dodge$setup_data(data, params), params, layout)
}

cell_of <- function(data) row_groups(data[c("PANEL", "group")])

# Some versions of ggplot2 do not fill a place where the total is slight.
as_shares <- function(data) {
  upright <- is_upright(data)
  data <- ggplot2::flip_data(data, upright)
  place <- row_groups(list(data$PANEL, unclass(data$x)))
  totals <- rowsum(data$y, place, reorder = FALSE)[match(place, unique(place))]
  heights <- intersect(c("y", "ymax"), names(data))
  data[heights] <- lapply(data[heights], `/`, ifelse(totals > 0, totals, 1))
  ggplot2::flip_data(data, upright)
}

#' Put the band in the units of whatever is mapped to the height
#'
#' ggplot2's scales make room for `lower` and `upper`, as they do for `y`.
#' @noRd
with_shading <- function(data, layout) {
  if (is_in_rows(data)) {
    return(data)
  }
  upright <- is_upright(data)
  data <- ggplot2::flip_data(data, upright)
  scale <- (if (upright) layout$panel_scales_x else layout$panel_scales_y)[[1]]
  map <- list(transform = identity, inverse = identity)
  if (!is.null(scale)) map <- scale_map(scale)
  limits <- scaled_limits(data, map$inverse(data$y))
  data[c("lower", "upper")] <- lapply(limits, map$transform)
  ggplot2::flip_data(data, upright)
}

#' The band's limits, multiplied as the density was to give these `heights`
#' @noRd
scaled_limits <- function(data, heights) {
  ratio <- heights / data$density
  known <- is.finite(ratio) & data$density > least_density
  typical <- function(x) stats::median(x, na.rm = TRUE)
  usual <- stats::ave(replace(ratio, !known, NA), cell_of(data), FUN = typical)
  ratio[!known] <- usual[!known]
  list(ratio * data$conf.low, ratio * data$conf.high)
}

#' @param pen A list of what ggplot2's geoms need in order to draw.
#' @noRd
draw_marks <- function(data, pen) {
  pen$upright <- is_upright(data)
  data <- ggplot2::flip_data(data, pen$upright)
  order <- data$group
  if (is_in_rows(data)) {
    side <- data$side[1]
    pen$outline <- pen$outline %||% c("lower", "full", "upper")[side + 2]
    # Each ridge stands in front of the one that it reaches into.
    if (side > 0) order <- as_groups(list(order, -data$ymin), nrow(data))
    data <- filled_rooms(data)
  }
  spikes <- frame_rows(data, data$point_mass)
  groups <- if (is_bare_lines(data, pen)) {
    list(draw_lines(frame_rows(data, !data$point_mass), pen))
  } else {
    lapply(split_rows(order), function(rows) {
      own <- frame_rows(data, rows[!data$point_mass[rows]])
      if (is_barred(own)) draw_bars(own, pen) else draw_curve(own, pen)
    })
  }
  do.call(grid::grobTree, c(unname(groups), list(draw_spikes(spikes, pen))))
}

# From the room that each row has to the part of it that is filled.
filled_rooms <- function(data) {
  room <- as.double(data$ymax - data$ymin)
  base <- as.double(data$ymin) + room * (1 - data$side) / 2
  reach <- function(share, way) base + room * share * (data$side + way) / 2
  if (!is.null(data[["conf.low"]])) {
    way <- if (data$side[1] < 0) -1 else 1
    limits <- scaled_limits(data, data$violinwidth)
    data[c("lower", "upper")] <- lapply(limits, reach, way)
    if (data$side[1] == 0) data$mirror <- 2 * base
  }
  data$ymin <- reach(data$violinwidth, -1)
  data$ymax <- reach(data$violinwidth, 1)
  data
}

# A band's rows, as marks like those of its estimate; both sides' for a violin.
band_marks <- function(data) {
  if (is.null(data[["lower"]])) {
    return(list())
  }
  ink <- ifelse(is.na(data$colour), "black", data$colour)
  coloured <- !is.na(data$fill) & !is_barred(data) & !is_in_rows(data)
  data$fill <- ifelse(coloured, data$fill, ink)
  data[c("colour", "alpha")] <- list(NA, if (any(coloured)) 0.4 else 0.25)
  data[c("ymin", "ymax")] <- data[c("lower", "upper")]
  if (is.null(data[["mirror"]])) {
    return(list(data))
  }
  mirrored <- data
  mirrored[c("ymin", "ymax")] <- data$mirror - data[c("upper", "lower")]
  list(data, mirrored)
}

draw_curve <- function(data, pen) {
  ribbon <- function(rows, outline) {
    if (sum(!is.na(rows$ymax) & !is.na(rows$ymin)) < 2) {
      return(grid::nullGrob())
    }
    rows <- ggplot2::flip_data(frame_rows(rows, order(rows$x)), pen$upright)
    ggplot2::GeomRibbon$draw_group(
      rows, pen$panel_params, pen$coord,
      lineend = pen$lineend, linejoin = pen$linejoin, linemitre = pen$linemitre,
      flipped_aes = pen$upright, outline.type = outline
    )
  }
  shades <- lapply(band_marks(data), ribbon, "full")
  curve <- ribbon(data, pen$outline %||% "upper")
  do.call(grid::grobTree, c(list(curve), shades))
}

draw_bars <- function(data, pen) {
  # An empty bin in a row would be a stray line.
  if (is_in_rows(data)) data <- frame_rows(data, data$density > 0)
  bars <- lapply(c(list(data), band_marks(data)), function(rows) {
    rows <- frame_rows(rows, !is.na(rows$ymin + rows$ymax + rows$xmin))
    if (nrow(rows) == 0) {
      return(grid::nullGrob())
    }
    rows <- rows[setdiff(names(rows), c("x", "y", "lower", "upper"))]
    ggplot2::GeomRect$draw_panel(
      ggplot2::flip_data(rows, pen$upright), pen$panel_params, pen$coord
    )
  })
  do.call(grid::grobTree, bars)
}

# More labels than this would hide each other.
most_labelled_spikes <- 12

draw_spikes <- function(data, pen) {
  data <- frame_rows(data, !is.na(data$ymin + data$ymax))
  if (nrow(data) == 0) {
    return(grid::nullGrob())
  }
  # Where only the fill tells groups apart, so must a spike's colour.
  blank <- data$fill %in% c(NA, "white", "#FFFFFFFF")
  by_fill <- length(unique(data$colour)) == 1 & !blank
  ink <- ifelse(by_fill | is.na(data$colour), data$fill, data$colour)
  downward <- isTRUE(data[["side"]][1] < 0)
  tips <- new_frame(
    x = data$x, y = if (downward) data$ymin else data$ymax, colour = ink,
    alpha = rep(NA, nrow(data)), group = data$group
  )
  draw <- function(geom, ..., options = list()) {
    rows <- geom$use_defaults(ggplot2::flip_data(cbind(tips, ...), pen$upright))
    rlang::exec(geom$draw_panel, rows, pen$panel_params, pen$coord, !!!options)
  }
  grid::grobTree(
    draw(
      ggplot2::GeomSegment,
      xend = data$x, yend = if (downward) data$ymax else data$ymin,
      linewidth = 2 * data$linewidth
    ),
    draw(ggplot2::GeomPoint),
    if (nrow(data) <= most_labelled_spikes) {
      draw(
        ggplot2::GeomText,
        label = paste0("  ", format_percent(data$prob), "  "), size = 3,
        hjust = "inward", vjust = "inward", options = list(check_overlap = TRUE)
      )
    }
  )
}

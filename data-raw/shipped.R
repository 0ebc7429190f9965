#' A data set from a package's source, without installing it or its dependencies
#' @param package,name Strings.
shipped_data <- function(package, name) {
  folder <- tempfile()
  dir.create(folder)
  utils::untar(
    utils::download.packages(package, folder, type = "source")[, 2],
    exdir = folder
  )
  found <- new.env()
  files <- dir(
    file.path(folder, package, "data"), "[.](rda|RData)$",
    full.names = TRUE
  )
  for (file in files) {
    load(file, found)
  }
  found[[name]]
}

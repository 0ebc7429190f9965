# Writes data/wine.rda. Run it from the package's folder.

source("data-raw/shipped.R")
wine <- shipped_data("gclus", "wine")
names(wine) <- c(
  "cultivar", "alcohol", "malic_acid", "ash", "alkalinity", "magnesium",
  "phenols", "flavanoids",
  "nonflavanoids", "proanthocyanins", "colour", "hue", "od280_od315", "proline"
)
wine$cultivar <- factor(wine$cultivar)
rownames(wine) <- NULL
stopifnot(table(wine$cultivar) == c(59, 71, 48))
save(wine, file = "data/wine.rda", compress = "bzip2", version = 3)

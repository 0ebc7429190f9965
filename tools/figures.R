# Draws the README's picture. Run it from the package's folder.

library(sandpile)
set.seed(1)
png("man/figures/overview.png", 1500, 480, res = 140)
par(mfrow = c(1, 3), mar = c(4, 4, 3.5, 1), cex = 0.8)
eruptions <- faithful$eruptions
plot(fit_histogram(eruptions, width = 0.25), main = "Two humps")
lines(fit_density(eruptions))
plot(fit_density(MASS::Boston$medv), main = "A cap at 50", xlab = "house value")
plot(fit_density(Temp ~ Month, airquality), type = "ridges", main = "Groups")
dev.off()

# Draws the README's picture. Run it from the package's folder.

library(sandpile)
png("man/figures/overview.png", 1500, 480, res = 140)
par(mfrow = c(1, 3), mar = c(4, 4, 2.5, 3.5), cex = 0.8)
eruptions <- faithful$eruptions
bars <- fit_histogram(eruptions, width = 0.2)
plot(bars, xlim = c(1.3, 5.4), ylim = c(0, 0.8), main = "Two humps")
lines(fit_density(eruptions))
plot(fit_density(MASS::Boston$medv), main = "A cap at 50", xlab = "house value")
flowers <- fit_density(Sepal.Length ~ Species, iris)
plot(flowers, type = "ridges", main = "Groups")
dev.off()

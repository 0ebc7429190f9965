# Draws the README's picture. Run it from the package's folder.

library(sandpile)
set.seed(1)
png("man/figures/overview.png", 1500, 480, res = 140)
par(mfrow = c(1, 3), mar = c(4, 4, 3.5, 1), cex = 0.8)
eruptions <- faithful$eruptions
plot(fit_histogram(eruptions, width = 0.25), main = "Histogram and KDE")
lines(fit_kde(eruptions))
plot(fit_kde(faithful), main = "Two dimensions")
plot(fit_classifier(Species ~ Sepal.Length + Petal.Width, iris))
dev.off()

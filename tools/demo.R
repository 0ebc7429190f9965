# Installs sandpile, and draws the density of Old Faithful's eruptions.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
tools <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(tools, "setup.R"))
set_up(dirname(tools))

library(sandpile)
fit <- fit_density(faithful$eruptions)
print(fit)

png("faithful.png", width = 900, height = 600, res = 120)
plot(fit, rug = TRUE, main = "Old Faithful", xlab = "Eruption (minutes)")
invisible(dev.off())
cat("The plot is in", normalizePath("faithful.png"), "\n")

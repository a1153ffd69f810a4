#!/usr/bin/env Rscript
# Writes data.csv from R's Seatbelts, and reference.csv by a grid over the three sds, with the dense normal likelihood at each point.
belts <- as.data.frame(Seatbelts); n <- nrow(belts)
data <- data.frame(month = sprintf("%d-%02d", 1969 + (1:n - 1) %/% 12, (1:n - 1) %% 12 + 1), drivers = belts$drivers,
                   petrol = round(belts$PetrolPrice, 4), law = belts$law)
write.csv(data, "data.csv", row.names = FALSE, quote = FALSE)

y <- log(data$drivers) - 7; X <- cbind(log(data$petrol), data$law)
sums <- diag(n); for (t in 12:n) sums[t, t - 1:11] <- 1
season <- solve(sums); steps <- outer(1:n, 1:n, pmin) - 1
fixed <- 4 + tcrossprod(X) + tcrossprod(season[, 1:11]); drift <- tcrossprod(season[, 12:n])
middles <- function(from, to, count) from + (to - from) * (1:count - 0.5) / count
grid <- expand.grid(sd_obs = middles(0.03, 0.09, 16), sd_level = middles(0, 0.055, 20), sd_season = middles(0, 0.024, 20))
found <- t(apply(grid, 1, function(sd) {
  root <- chol(fixed + sd[1]^2 * diag(n) + sd[2]^2 * steps + sd[3]^2 * drift)
  z <- backsolve(root, cbind(y, X), transpose = TRUE); effects <- crossprod(z[, -1], z[, 1])
  c(-sum(log(diag(root))) - (sum(z[, 1]^2) + 25 * sum(sd^2)) / 2, sd, effects, sd^2, effects^2 + 1 - colSums(z[, -1]^2))
}))
weights <- exp(found[, 1] - max(found[, 1])); moments <- colSums(weights * found[, -1]) / sum(weights)
sds <- sqrt(moments[6:10] - moments[1:5]^2)
write.csv(data.frame(variable = c(names(grid), "petrol_effect", "law_effect"), mean = signif(moments[1:5], 5), sd = signif(sds, 4),
                     mcse = signif(sds / 200, 1)), "reference.csv", row.names = FALSE, quote = FALSE)

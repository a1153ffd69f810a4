# From other values a chain can stick with a factor upside down.
list(loading = cbind(c(1, 0.5, rep(0, 6)), c(NA, 1, rep(0, 6))), f = replace(y[, 1:2], is.na(y[, 1:2]), 0))

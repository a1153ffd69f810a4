# Writes posterior-values.csv: R's posterior package on the series that SummaryTests.cs also makes.
suppressMessages(library(posterior))
cases <- read.csv(text = "shape,chains,draws,correlation
plain,4,1000,0
plain,4,1000,0.9
plain,2,501,0.5
plain,1,777,0.3
plain,4,200,-0.9
plain,3,7,0.2
plain,2,12,0.6
plain,2,20000,0.9995
apart,4,300,0.5
spread,4,400,0.2
counts,4,501,0.7
rare,4,500,0.3
sticky,2,1000,0.5
heavy,4,500,0.4
high,4,500,0.4
constant,4,100,0")
series <- function(shape, chains, draws, correlation) {
  state <- 12345
  x <- matrix(0, draws, chains)
  for (chain in 1:chains) {
    a <- 0
    for (i in 1:draws) {
      state <- (state * 16807) %% 2147483647
      a <- correlation * a + (state / 2147483647 - 0.5)
      x[i, chain] <- switch(shape, plain = a, apart = a + 0.2 * chain, spread = a * chain, counts = floor(4 * a),
        rare = as.numeric(a > 0.5), sticky = if (i > 1 && state %% 3 > 0) x[i - 1, chain] else a,
        heavy = 1 / (a * a * a), high = 1024 + a / 1024, constant = 2.5)
    }
  }
  x
}
values <- t(sapply(seq_len(nrow(cases)), function(i) suppressWarnings({
  x <- do.call(series, cases[i, ])
  c(mean = mean(x), sd = sd(x), mcse = mcse_mean(x), quantile2(x, c(0.025, 0.25, 0.5, 0.75, 0.975)),
    rhat = rhat(x), ess_bulk = ess_bulk(x), ess_tail = ess_tail(x))
})))
write.csv(cbind(cases, values), "posterior-values.csv", row.names = FALSE, quote = FALSE, na = "NaN")

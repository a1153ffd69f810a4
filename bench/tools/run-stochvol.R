#!/usr/bin/env Rscript
# Fits the volatility example with stochvol, under the same priors, one chain on one core, and prints one line of JSON.
#   run-stochvol.R CASE_DIR DRAWS
# Its default sampler approximates the likelihood by a mixture. Needs r-stochvol and r-posterior, from conda-forge.
arg <- commandArgs(TRUE)
returns <- read.csv(file.path(arg[1], "data.csv"))$y
draws <- as.integer(arg[2])

set.seed(1)
seconds <- system.time(fit <- stochvol::svsample(
  returns, draws = draws, burnin = max(1000, draws %/% 5), priormu = c(0, 10), priorphi = c(20, 1.5), priorsigma = 1, quiet = TRUE
))[["elapsed"]]
worst <- function(kept) min(apply(as.matrix(kept), 2, posterior::ess_bulk)) / seconds
cat(sprintf('{"seconds": %g, "worst_parameter_ess_per_s": %g, "worst_state_ess_per_s": %g}\n',
            seconds, worst(stochvol::para(fit)[, c("mu", "phi", "sigma")]), worst(stochvol::latent(fit))))

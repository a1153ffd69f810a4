# The summaries that jagsUI and R2jags define. Their R-hat and n.eff are older and cruder than those behind the verdict.

summary_columns <- c("mean", "sd", "2.5%", "25%", "50%", "75%", "97.5%", "Rhat", "n.eff", "overlap0", "f")

# A row for each column of the draws. With `log_scale`, the diagnostics of a positive column are those of its logarithm.
summarise_columns <- function(draws, log_scale = FALSE) {
  table <- vapply(seq_along(column_names(draws)), FUN.VALUE = numeric(length(summary_columns)), function(column) {
    chains <- chains_of(draws, column)
    centre <- mean(chains)
    quantiles <- stats::quantile(chains, c(0.025, 0.25, 0.5, 0.75, 0.975), names = FALSE)
    c(
      centre, stats::sd(chains), quantiles, diagnose(if (log_scale && all(chains > 0)) log(chains) else chains),
      quantiles[1] <= 0 && quantiles[5] >= 0, sum(if (isTRUE(centre < 0)) chains < 0 else chains >= 0) / length(chains)
    )
  })
  matrix(table, ncol = length(summary_columns), byrow = TRUE, dimnames = list(column_names(draws), summary_columns))
}

# R-hat and n.eff of a matrix with a column for each chain. One chain, one draw or a constant gives NA and 1.
diagnose <- function(chains) {
  n <- nrow(chains)
  m <- ncol(chains)
  means <- colMeans(chains)
  variances <- diag(stats::var(chains))
  within <- mean(variances)
  between <- n * stats::var(means)
  if (!is.finite(within + between) || within + between == 0) {
    return(c(NA, 1))
  }
  effective <- if (within <= 1e-8) 1 else round(m * n * min(1, ((n - 1) * within + between) / (n * between)))
  c(scale_reduction(means, variances, n), effective)
}

# Gelman and Rubin's (1992) factor, with Brooks and Gelman's (1998) correction for the degrees of freedom.
scale_reduction <- function(means, variances, n) {
  m <- length(means)
  within_share <- (n - 1) / n
  between <- (1 + 1 / m) * stats::var(means)
  pooled <- within_share * mean(variances) + between
  pooled_variance <- within_share^2 * stats::var(variances) / m + 2 * between^2 / (m - 1) +
    2 * within_share * (1 + 1 / m) * stats::cov(variances, (means - mean(means))^2) / m
  freedom <- 2 * pooled^2 / pooled_variance
  sqrt((1 + 2 / (freedom + 1)) * pooled / mean(variances))
}

# Half the variance of the deviance is the penalty. It is worked out for each chain, and then averaged.
information_criterion <- function(draws) {
  if (!"deviance" %in% column_names(draws)) {
    return(NULL)
  }
  deviance <- matrix(draws[, , "deviance"], nrow(draws))
  penalty <- mean(apply(deviance, 2, stats::var)) / 2
  list(pD = penalty, DIC = mean(deviance) + penalty)
}

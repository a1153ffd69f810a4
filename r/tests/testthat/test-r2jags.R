test_that("the result has R2jags's fields and shapes", {
  skip_without_engine()
  y <- coin_data$y
  model <- function() {
    p ~ dnorm(0.5, 1) %_% T(0, 1) # nolint
    for (i in 1:3) {
      y[i] ~ dbin(p, 10)
      Z[i, 2] <- i * p # nolint
    }
  }
  fit <- without_verdict(r2jags(list("y"), , c("p", "Z"), model, n.iter = 5000, quiet = TRUE))
  expect_s3_class(fit, "rjags")
  expect_named(fit, c("model", "BUGSoutput", "parameters.to.save", "model.file", "n.iter", "DIC"))
  expect_true(fit$DIC)
  output <- fit$BUGSoutput
  expect_s3_class(output, "bugs")
  expect_named(output, c(
    "n.chains", "n.iter", "n.burnin", "n.thin", "n.keep", "n.sims", "sims.array", "sims.list", "sims.matrix", "summary", "mean",
    "sd", "median", "root.short", "long.short", "dimension.short", "indexes.short", "last.values", "program", "model.file",
    "isDIC", "DICbyR", "pV", "DIC", "time2run", "pD"
  ))
  expect_identical(dim(output$sims.array), c(1250L, 3L, 5L))
  expect_identical(lapply(output$sims.list, dim), list(Z = c(3750L, 3L, 2L), deviance = c(3750L, 1L), p = c(3750L, 1L)))
  expect_identical(lapply(output$mean, dim), list(Z = 3:2, deviance = 1L, p = 1L))
  expect_identical(output$sims.matrix[, "p"], output$sims.list$p[, 1])
  expect_identical(colnames(output$summary), c("mean", "sd", "2.5%", "25%", "50%", "75%", "97.5%", "Rhat", "n.eff"))
  logs <- coda::mcmc.list(lapply(coda::as.mcmc(fit)[, "p"], log))
  expect_equal(output$summary["p", "Rhat"], coda::gelman.diag(logs, autoburnin = FALSE)$psrf[[1]])
  expect_output(print(fit, intervals = c(0.1, 0.9)), "10% +90% +Rhat")

  more <- without_verdict(r2autojags(fit, n.iter = 300, progress.bar = "none"))
  expect_equal(more$BUGSoutput[c("n.keep", "n.thin")], list(n.keep = 300, n.thin = 1))
})

test_that("jags.parallel has its own seed, and one chain has no diagnostics", {
  skip_without_engine()
  fit <- function() {
    suppressMessages(without_verdict(jags.parallel(coin_data, NULL, "p", coin_model, n.chains = 1, n.iter = 200, DIC = FALSE)))
  }
  first <- fit()
  expect_identical(dim(summary(first)), c(1L, 7L))
  expect_identical(as.array(fit()), as.array(first))
  expect_equal(without_verdict(update(first, 50, progress.bar = "none"))$BUGSoutput$n.sims, 50)
})

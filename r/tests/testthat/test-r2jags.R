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
  expect_identical(lapply(output$sims.list, dim), list(Z = c(3750L, 3L, 1L), deviance = c(3750L, 1L), p = c(3750L, 1L)))
  expect_identical(lapply(output$mean, dim), list(Z = c(3L, 1L), deviance = 1L, p = 1L))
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

gap_model <- "model {
  p ~ dbeta(1, 1)
  for (i in 1:3) { y[i] ~ dbin(p, 10) }
  for (t in 2:11) { gap[t] <- t + p }
  ragged[1, 1] <- p
  ragged[2, 2] <- 2
}"
gap_fit <- once(function() {
  without_verdict(r2jags(coin_data, NULL, c("gap", "ragged", "p"), gap_model, 2, 2040, 40, 2, pD = TRUE, quiet = TRUE))
})

test_that("a variable that starts at 2 is packed, and a ragged one keeps its subscripts", {
  output <- gap_fit()$BUGSoutput
  expect_equal(c(output$mean$gap), 2:11 + c(output$mean$p), tolerance = 1e-6)
  expect_equal(c(output$median$gap), 2:11 + c(output$median$p), tolerance = 1e-6)
  expect_identical(output$sims.list$gap[, 2], output$sims.matrix[, "gap[3]"])
  expect_identical(c(is.na(output$mean$ragged)), c(FALSE, TRUE, TRUE, FALSE))
})

test_that("as.mcmc sorts the columns as text, and numbers the draws as R2jags does", {
  chains <- coda::as.mcmc(gap_fit())
  expect_identical(coda::varnames(chains), sort(rownames(gap_fit()$BUGSoutput$summary)))
  expect_equal(coda::mcpar(chains[[1]]), c(42, 2040, 2))
  expect_equal(coda::mcpar(as.mcmc.list(gap_fit()$BUGSoutput)[[1]]), c(41, 2039, 2))
})

test_that("pD = TRUE gives Plummer's penalty", {
  # The mean divergence of 30 trials, for a beta posterior whose shapes add up to 32. Its sd is below 2.
  output <- gap_fit()$BUGSoutput
  expect_lt(abs(output$pD - 30 / 32), 5 * 2 / sqrt(1000))
  expect_equal(output$DIC2, output$pD + c(output$mean$deviance))
})

test_that("BUGSoutput can be printed, plotted and attached", {
  output <- gap_fit()$BUGSoutput
  withr::local_pdf(NULL)
  expect_output(print(output), "gap\\[11\\].*DIC")
  expect_silent(plot(output))
  expect_silent(traceplot(output, varname = "p", mfrow = c(1, 2), ask = FALSE))
  attach.jags(gap_fit())
  expect_identical(get("gap", "bugs.sims"), output$sims.list$gap)
  detach.jags()
  expect_false("bugs.sims" %in% search())
})

test_that("updates count all iterations, and autojags thins as R2jags's does", {
  fit <- gap_fit()
  recompile(fit)
  expect_warning(more <- without_verdict(update(fit, 100, progress.bar = "none", data = 1)), "ignored: data")
  expect_equal(c(more$n.iter, more$BUGSoutput$n.iter), c(2140, 100))
  auto <- without_verdict(r2autojags(fit, n.iter = 5040, Rhat = 0, progress.bar = "none"))
  expect_equal(c(auto$n.iter, auto$BUGSoutput$n.thin, auto$BUGSoutput$n.keep), c(2040 + 2 * 5040, 3, 1680))
})

test_that("data come from the caller's frame before the global one, or from a file", {
  skip_without_engine()
  withr::defer(rm("y", envir = globalenv()))
  assign("y", c(0, 0, 0), globalenv())
  y <- c(10, 10, 10)
  fit <- suppressMessages(without_verdict(jags.parallel("y", NULL, "p", coin_model, n.iter = 200)))
  expect_gt(fit$BUGSoutput$mean$p, 0.9)
  file <- withr::local_tempfile(fileext = ".txt")
  dump("y", file)
  fit <- without_verdict(r2jags(file, NULL, "p", coin_model, n.iter = 200, n.thin = 2.5, quiet = TRUE))
  expect_gt(fit$BUGSoutput$mean$p, 0.9)
  expect_equal(fit$BUGSoutput$n.keep, 50)
})

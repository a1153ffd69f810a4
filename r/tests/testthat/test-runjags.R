test_that("run.jags reads the model's comments, and its result can be summarised and extended", {
  skip_without_engine()
  y <- coin_data$y
  p <- list(0.2, 0.8)
  model <- paste(coin_model, "#data# y\n#inits# p\n#monitor# odds, dic")
  fit <- without_verdict(run.jags(model, "p", sample = 2000, thin = 2, silent.jags = TRUE))
  expect_identical(origin_of(fit)$problem$inits, list(list(p = 0.2), list(p = 0.8)))
  expect_identical(coda::varnames(fit$mcmc), c("p", "odds", "deviance"))
  expect_equal(coda::mcpar(fit$mcmc[[2]]), c(5001, 8999, 2))
  table <- summary(fit)
  expect_identical(
    colnames(table), c("Lower95", "Median", "Upper95", "Mean", "SD", "Mode", "MCerr", "MC%ofSD", "SSeff", "AC.20", "psrf")
  )
  expect_lt(abs(table["p", "Mean"] - 13 / 32), 5 * table["p", "MCerr"])
  expect_identical(rownames(summary(fit, vars = "odd")), "odds")
  expect_output(print(fit), "DIC = .*Verdict")
  withr::local_pdf(NULL)
  expect_silent(plot(fit, vars = "p"))
  longer <- without_verdict(extend.jags(fit, sample = 100, silent.jags = TRUE))
  expect_identical(as.array(longer)[1:2000, , ], as.array(fit))
  expect_identical(dim(combine.mcmc(longer)), c(4200L, 3L))
})

test_that("run.jags takes dumped data, and warns of what it ignores", {
  skip_without_engine()
  expect_warning(
    fit <- without_verdict(run.jags(coin_model, "p", "y <- c(9, 9, 9)", 1, sample = 200, silent.jags = TRUE, mutate = sum)),
    "ignored: mutate"
  )
  expect_gt(summary(fit)["p", "Mean"], 0.8)
})

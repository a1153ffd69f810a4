test_that("a model goes on from call to call, and gives the exact posterior", {
  skip_without_engine()
  workspace <- list2env(c(coin_data, model = "not data", i = 3))
  model <- jags.model(textConnection(coin_model), workspace, list(p = 0.5), n.chains = 2, n.adapt = 100, quiet = TRUE)
  expect_named(model, c("ptr", "data", "model", "state", "nchain", "iter", "sync", "recompile"))
  expect_true(adapt(model, 100))
  expect_null(update(model, 400))
  samples <- without_verdict(coda.samples(model, c("p", "odds"), 4001, thin = 2))
  expect_identical(coda::varnames(samples), c("odds", "p"))
  expect_equal(coda::mcpar(samples[[2]]), c(502, 4500, 2))
  expect_lt(abs(mean(as.matrix(samples)[, "p"]) - 13 / 32), 5 * standard_errors(samples)[["p"]])
  expect_identical(model$state()[[2]]$p, samples[[2]][[2000, "p"]])
  expect_equal(start(without_verdict(coda.samples(model, c("p", "odds"), 10))), 4501)
})

test_that(".RNG.seed decides the draws when every chain has one", {
  expect_identical(seed_in(list(list(.RNG.seed = 1), list(.RNG.seed = 2))), 65601)
  expect_null(seed_in(list(list(.RNG.seed = 1), list(p = 2))))
  expect_null(seed_in(list(NULL)))
})

test_that("an error in the model is a condition that names its line", {
  skip_without_engine()
  file <- file.path(withr::local_tempdir(), "my model.txt")
  writeLines(c("model {", "  p ~ dbeta(1, 1)", "  y ~ dwrong(p)", "}"), file)
  failure <- expect_error(jags.model(file, list(y = 1)), "my model.txt:3:7: .*dwrong", class = "pointmass_model_error")
  expect_identical(unclass(failure)[c("file", "line", "column")], list(file = "my model.txt", line = 3L, column = 7L))
})

test_that("a model names its variables, and has a value of each unknown", {
  model <- coin_jags()
  expect_setequal(variable.names(model), c("p", "y", "odds"))
  expect_named(coef(model), "p")
  samples <- without_verdict(coda.samples(model, "p", 10))
  expect_identical(coef(model, 2), list(p = samples[[2]][[10, "p"]]))
})

test_that("jags.samples gives traces, means and each observation's WAIC", {
  model <- coin_jags()
  traces <- without_verdict(jags.samples(model, c("p", "y[2:3]"), 20, thin = 2))
  expect_identical(dim(traces$p), c(1L, iteration = 10L, chain = 2L))
  expect_equal(summary(traces[["y[2:3]"]], mean)$stat, c(5, 4))
  expect_identical(c(as.mcmc.list(traces$p)[[2]]), unclass(traces$p)[1, , 2])
  expect_output(print(traces$p), "chain")
  means <- without_verdict(jags.samples(model, c("p", "WAIC"), 4000, type = "mean"))
  expect_lt(abs(mean(means$p) - 13 / 32), 0.01)
  variance <- function(y) y^2 * trigamma(13) + (10 - y)^2 * trigamma(19) - 100 * trigamma(32)
  expect_equal(c(unclass(means$WAIC)), variance(coin_data$y), tolerance = 0.15)
})

test_that("dic.samples gives the exact deviance and penalty", {
  dic <- without_verdict(dic.samples(coin_jags(), 4000))
  y <- coin_data$y
  expect_named(dic$deviance, c("y[1]", "y[2]", "y[3]"))
  expected <- -2 * sum(lchoose(10, y) + y * digamma(13) + (10 - y) * digamma(19) - 10 * digamma(32))
  expect_lt(abs(sum(dic$deviance) - expected), 5 * 1.4 / sqrt(4000))
  expect_lt(abs(sum(dic$penalty) - 30 / 32), 5 * 2 / sqrt(4000))
  expect_output(print(dic), "Mean deviance")
  expect_equal(sum(dic - dic), 0)
})

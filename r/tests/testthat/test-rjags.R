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

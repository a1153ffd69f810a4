test_that("a plain fit has the draws and the engine's summary", {
  fit <- plain_fit()
  expect_identical(dim(fit$draws)[1:2], c(500L, 2L))
  expect_equal(summary(fit)$mean[summary(fit)$variable == "x[9]"], mean(fit$draws[, , "x[9]"]), tolerance = 1e-5)
  expect_identical(verdict(fit), fit$verdict)
  expect_output(print(fit), "(?s)sd.level.*x\\[40\\].*Verdict", perl = TRUE)
})

test_that("coda, posterior and bayesplot take every kind of fit", {
  skip_if_not_installed("posterior")
  skip_if_not_installed("bayesplot")
  for (fit in list(plain_fit(), level_fit())) {
    expected <- mean(as.array(fit)[, , "sd_obs"])
    expect_equal(summary(coda::as.mcmc.list(fit)[, "sd_obs"])$statistics[["Mean"]], expected)
    expect_equal(mean(posterior::as_draws_df(fit)$sd_obs), expected)
    expect_equal(mean(bayesplot::mcmc_trace(fit, pars = "sd_obs")$data$value), expected)
  }
})

test_that("log-likelihoods pair with the draws, and loo takes the fit", {
  fit <- plain_fit()
  values <- log_likelihood(fit)
  expect_identical(dim(values), c(500L, 2L, 39L))
  expected <- dnorm(level_data$y[8], fit$draws[, , "x[8]"], fit$draws[, , "sd_obs"], log = TRUE)
  expect_equal(values[, , "y[8]"], expected, tolerance = 1e-6)
  skip_if_not_installed("loo")
  expect_identical(dim(suppressWarnings(loo::loo(fit))), c(1000L, 39L))
})

test_that("a fit that lacks an unknown is repeated once for loo and replicates", {
  skip_if_not_installed("loo")
  fit <- fit_coin(monitors = "deviance")
  messages <- capture_messages(criterion <- without_verdict(loo::waic(fit)))
  expect_match(messages[1], "fitted again")
  expect_identical(dim(criterion), c(1000L, 3L))
  expect_silent(replicates <- predictive(fit))
  expect_true(all(replicates %in% 0:10))
})

test_that("a forecast takes future covariates, and a report is saved", {
  skip_without_engine()
  model <- str2lang("{
    x[1] ~ dnorm(0, sd = 1)
    for (t in 2:length(y)) x[t] ~ dnorm(x[t - 1], sd = 1)
    for (t in 1:length(y)) y[t] ~ dnorm(x[t] + shift[t], sd = 1)
  }")
  table <- data.frame(y = sin(1:8), shift = 0, day = as.Date("2020-01-01") + 0:7, note = "a")
  fit <- without_verdict(pointmass(model, table, chains = 2, draws = 200, quiet = TRUE))
  ahead <- forecast(fit, 2, data.frame(shift = c(0, 1000)))
  expect_identical(dim(ahead$draws), c(200L, 2L, 4L))
  expect_equal(mean(ahead$draws[, , "y[10]"]), 1000, tolerance = 0.01)
  expect_output(print(ahead), "y[10]", fixed = TRUE)
  expect_error(forecast(fit, 2), "shift", class = "pointmass_input_error")
  expect_match(readLines(report(fit, withr::local_tempfile(), browse = FALSE), 1), "html")
})

test_that("data files and a folder of the user's have paths relative to R's", {
  skip_without_engine()
  withr::local_dir(withr::local_tempdir())
  writeLines(c("y", coin_data$y), "my counts.csv")
  fit <- without_verdict(pointmass(coin_model, "my counts.csv", draws = 100, seed = 5, out = "my run", quiet = TRUE))
  longer <- without_verdict(update(fit, draws = 150, quiet = TRUE))
  expect_identical(longer$draws[1:100, , , drop = FALSE], fit$draws)
  expect_error(pointmass(coin_model, coin_data, out = "my run"), "my run", class = "pointmass_input_error")
  without_verdict(pointmass(coin_model, list(y = 1:3), draws = 100, seed = 5, out = "my run", overwrite = TRUE, quiet = TRUE))
  expect_error(update(fit, draws = 200), "overwritten")
  rm(fit, longer)
  gc()
  expect_true(file.exists("my run/run.json"))
})

test_that("a temporary folder goes with its last fit", {
  folder <- origin_of(fit_coin())$run$folder
  gc()
  expect_false(dir.exists(folder))
})

# With no parameters, Kalman's filter gives the exact answers.
known_model <- "model {
  x[1] ~ dnorm(0, 1)
  for (t in 2:length(y)) { x[t] ~ dnorm(x[t - 1], 1) }
  for (t in 1:length(y)) { y[t] ~ dnorm(x[t], 1) }
}"
flat_model <- "model { m ~ dnorm(0, 0.1); for (t in 1:length(y)) { y[t] ~ dnorm(m, 4) } }"
series <- data.frame(year = 2001:2012, y = c(0.5, 1.9, 1.2, NA, 3.8, 3.1, 5.6, 4.9, 7.2, 6.1, 5.5, 7.9))
sites <- rbind(cbind(site = "north", series), cbind(site = "south", transform(series, y = -y)))

kalman <- function(y) {
  mean <- 0
  variance <- 0
  do.call(rbind, lapply(y, function(value) {
    variance <<- variance + 1
    forecast <- data.frame(forecast = mean, sd = sqrt(variance + 1))
    if (!is.na(value)) {
      mean <<- mean + variance / (variance + 1) * (value - mean)
      variance <<- variance / (variance + 1)
    }
    cbind(forecast, state = mean, log_density = stats::dnorm(value, forecast$forecast, forecast$sd, log = TRUE))
  }))
}
exact <- kalman(series$y)

known_fit <- once(function() fit_briefly(known_model, series, draws = 1000))
site_fits <- once(function() fit_briefly(known_model, sites, draws = 1000, by = "site"))

test_that("residuals and fitted values line up with the data, and are the Kalman filter's", {
  fit <- known_fit()
  expect_equal(residuals(fit, quiet = TRUE), (series$y - exact$forecast) / exact$sd, tolerance = 1e-6)
  expect_equal(fitted(fit), ifelse(is.na(series$y), NA, exact$forecast), tolerance = 1e-6)
  expect_equal(residuals(fit, "response"), series$y - fitted(fit))
  states <- subset(filtered(fit), startsWith(variable, "x"))
  expect_equal(states$mean, exact$state, tolerance = 1e-6)
  expect_identical(states$time, series$year)
  expect_output(print(residual_checks(fit)), "Kalman.*nothing wrong")
  expect_match(readLines(report(fit, browse = FALSE)), "Filtered and smoothed x", all = FALSE)
  expect_error(residuals(fit, "pearson"), "`type` must be", class = "pointmass_input_error")
  expect_error(filtered(fit, along = "k"), "neither the counter", class = "pointmass_input_error")
  expect_warning(fitted(fit, level = 1), "ignored: level")
})

test_that("a panel keeps its shape to its last gap, and two observed variables are a list", {
  model <- "model { m ~ dnorm(0, 1); for (t in 1:5) { z[t] ~ dnorm(m, 1); for (i in 1:2) { y[i, t] ~ dnorm(10 * i, 1) } } }"
  y <- matrix(c(11, 19, 9, 22, 10, NA, 12, 20, NA, NA), 2)
  found <- residuals(fit_briefly(model, list(y = y, z = 1:5)), "response", along = "t", quiet = TRUE)
  expect_setequal(names(found), c("y", "z"))
  expect_equal(found$y, y - c(10, 20), tolerance = 0.05)
  expect_length(found$z, 5)
})

test_that("a fit by jags() is checked, though it kept no states", {
  skip_without_engine()
  fit <- without_verdict(jags(series["y"], NULL, "x[1]", known_model, n.chains = 2, n.iter = 500, verbose = FALSE))
  expect_equal(residuals(fit, quiet = TRUE), residuals(known_fit(), quiet = TRUE), tolerance = 1e-6)
  expect_error(update(fit, n.iter = 100, newdata = series), "only runs the chains on", class = "pointmass_input_error")
})

test_that("the evidence and the hindcasts are the exact ones", {
  expect_equal(evidence(known_fit(), quiet = TRUE)$log_evidence, sum(exact$log_density, na.rm = TRUE), tolerance = 0.005)
  made <- hindcast(known_fit(), last = 2, steps = 2, quiet = TRUE)
  expect_equal(made$scores$count, c(2, 1))
  expect_equal(made$scores$log_score[1], mean(exact$log_density[11:12]), tolerance = 0.05)
  expect_identical(made$forecasts$origin_time, c(2010L, 2010L, 2011L))
  expect_equal(subset(made$retrospective, variable == "x[11]")$mean, exact$state[11], tolerance = 0.03)
  expect_output(print(made), "log_score.*Mohn")
  expect_error(hindcast(known_fit(), last = 0), "`last` must be a whole number")
  expect_error(hindcast(known_fit(), last = 50, quiet = TRUE), "at most 11 origins", class = "pointmass_input_error")
})

test_that("fits are compared under their names, and other data are refused under them", {
  walk <- known_fit()
  flat <- fit_briefly(flat_model, series, draws = 1000)
  expect_match(residual_checks(flat, quiet = TRUE)$findings, "outlier", all = FALSE)
  page <- withr::local_tempfile()
  table <- suppressWarnings(compare_fits("a < b" = flat, walk, last = 2, report = page, quiet = TRUE))
  expect_identical(table$fit, c("a < b", "walk"))
  expect_equal(table$log_evidence_difference, table$log_evidence - table$log_evidence[2], tolerance = 1e-6)
  expect_match(readLines(page), "favours walk strongly.*that of a &lt; b", all = FALSE)
  short <- fit_briefly(known_model, series[1:9, ])
  expect_error(compare_fits(list(long = walk, short = short), quiet = TRUE), "^long and short were fitted to different")
  expect_error(compare_fits(walk), "two fits or more")
  expect_error(compare_fits(walk, 3), "not a result of")
  expect_error(compare_fits(walk, site_fits()), "same groups")
})

test_that("new rows give a new fit of all the data, and the old one stays", {
  old <- fit_briefly(known_model, series[1:10, ], draws = 1000)
  said <- capture_messages(new <- without_verdict(update(old, series[11:12, ])))
  expect_match(said, "Added 2 values", all = FALSE)
  expect_equal(subset(new$summary, variable == "x[12]" & time == 2012)$mean, exact$state[12], tolerance = 0.02)
  expect_length(residuals(old, quiet = TRUE), 10)
  expect_equal(residuals(new, quiet = TRUE), residuals(known_fit(), quiet = TRUE), tolerance = 1e-6)

  folder <- withr::local_tempfile()
  longer <- without_verdict(update(old, 1100, newdata = list(y = ts(5.5, start = 2011)), out = folder, quiet = TRUE))
  expect_identical(dim(resume_fit(folder, quiet = TRUE)$draws), c(1100L, 2L, 22L))
  expect_identical(longer$folder, folder)
  expect_error(update(old, newdata = series[1:10, ]), "[Nn]othing", class = "pointmass_input_error")
  expect_error(update(old, newdata = list()), "holds nothing")
  expect_warning(without_verdict(update(old, 1000, quiet = TRUE, seed = 2)), "ignored without `newdata`")
})

test_that("draws from the prior ignore the observations, and cannot be checked", {
  prior <- fit_briefly(known_model, series, draws = 1000, prior_only = TRUE)
  expect_equal(subset(prior$summary, variable == "y[12]")$sd, sqrt(13), tolerance = 0.1)
  expect_output(print(prior), "priors alone")
  expect_error(residuals(prior, quiet = TRUE), "without `prior_only = TRUE`", class = "pointmass_input_error")
  expect_error(pointmass(known_model, series, prior_only = "yes"), "TRUE or FALSE")
})

test_that("many fits are assessed, compared and updated whole", {
  fits <- site_fits()
  found <- residuals(fits, quiet = TRUE)
  expect_equal(found$south, -found$north, tolerance = 1e-6)
  expect_equal(fitted(fits)$north, fitted(known_fit(), quiet = TRUE))
  expect_equal(subset(filtered(fits), variable == "x[12]")$mean, c(1, -1) * exact$state[12], tolerance = 1e-6)
  expect_output(print(residual_checks(fits)), "south: Filtered")
  expect_identical(evidence(fits, quiet = TRUE)$group, c("north", "south"))
  expect_identical(hindcast(fits, last = 1, quiet = TRUE)$forecasts$observed, c(7.9, -7.9))
  table <- compare_fits(a = fits, b = fits, last = 1, quiet = TRUE)
  expect_identical(paste(table$group, table$fit), c("north a", "north b", "south a", "south b"))

  later <- update(fits, data.frame(site = "south", year = 2013, y = -9), quiet = TRUE)
  expect_identical(lengths(residuals(later, quiet = TRUE)), c(north = 12L, south = 13L))
  expect_warning(made <- hindcast(later, last = 12, quiet = TRUE), "Group 'north' is left out")
  expect_identical(made$scores$group, "south")
  expect_identical(vapply(update(fits, 1010, quiet = TRUE), function(fit) nrow(fit$draws), 1L), c(north = 1010L, south = 1010L))
})

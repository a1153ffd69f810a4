walk_model <- "model {
  x[1] ~ dnorm(0, 0.01)
  for (t in 2:length(y)) { x[t] ~ dnorm(x[t - 1], 1) }
  for (t in 1:length(y)) { y[t] ~ dnorm(x[t], 100) }
}"
regions <- data.frame(region = rep(c("west", "east", "007"), each = 4), year = 2001:2004, y = c(1:4, 11:14, 21:24))

row_of <- function(table, name) {
  table[table$variable == name, ]
}

test_that("a data frame, or a list with dates, is checked as a file is", {
  expect_warning(fit_briefly(walk_model, regions[4:1, ]), "runs backwards")
  expect_warning(fit_briefly(walk_model, list(y = 1:3, seen = as.Date("2020-01-03") - 0:2)), "runs backwards")
  advice <- "`long = \"y[region,year]\"` to make an array, or `by = \"region\"`"
  expect_warning(fit_briefly(walk_model, regions), advice, fixed = TRUE)
})

test_that("a ts and a time zone date the summary and the forecast", {
  fit <- fit_briefly(walk_model, list(y = ts(1:3, start = c(1999, 10), frequency = 12)))
  expect_identical(summary(fit)$time, c("1999-10", "1999-11", "1999-12"))
  expect_identical(forecast(fit, 1)$summary$time, c("2000-01", "2000-01"))
  skip_if_not("Pacific/Auckland" %in% OlsonNames())
  days <- as.POSIXct(c("2021-04-03", "2021-04-04", "2021-04-05"), "Pacific/Auckland")
  expect_identical(summary(fit_briefly(walk_model, data.frame(day = days, y = 1:3)))$time, format(days))
})

test_that("long tables are joined and arranged, and a forecast goes along the axis that is named", {
  model <- "model { for (i in 1:3) { b[i] ~ dnorm(0, 1e-4); for (j in 1:dim(y)[2]) { y[i, j] ~ dnorm(b[i] + rain[j], 100) } } }"
  weather <- data.frame(year = 2004:2001, rain = 4:1)
  fit <- fit_briefly(model, list(regions, weather), long = "y[region,year]", join = "year")
  expect_identical(summary(fit)$label, c("west", "east", "007"))
  expect_equal(summary(fit)$mean, c(0, 10, 20), tolerance = 0.01)
  ahead <- forecast(fit, 1, data.frame(year = 2004:2005, rain = c(4, 9)), along = "j", probs = 0.1, scenario = "wet", hub = TRUE)
  expect_equal(row_of(ahead$summary, "y[2,5]")$q10, 19 + qnorm(0.1) * sqrt(0.01 + 0.01 / 4), tolerance = 0.003)
  expect_identical(ahead$hub$location, c("west", "east", "007"))
  expect_output(print(ahead), "2005 +east")
})

test_that("future levels are matched by name, whether text or factors", {
  model <- "model { for (k in 1:3) { b[k] ~ dnorm(0, 1e-4) }; for (t in 1:length(y)) { y[t] ~ dnorm(b[fishery[t]], 100) } }"
  data <- data.frame(y = c(0, 10, 5), fishery = c("closed", "open", "partial"))
  for (as_given in list(identity, factor)) {
    fit <- fit_briefly(model, transform(data, fishery = as_given(fishery)))
    expect_identical(summary(fit)$label, c("closed", "open", "partial"))
    ahead <- forecast(fit, 2, data.frame(fishery = as_given(c("open", "partial"))))
    expect_equal(ahead$summary$mean, c(10, 5), tolerance = 0.01)
  }
  expect_error(forecast(fit, 1, list(fishery = "shut")), "'shut'", class = "pointmass_input_error")
})

test_that("names are matched, but the numbers of rows are not", {
  model <- "model { for (i in 1:2) { d[i] ~ dnorm(0, 1e-4); y[i] ~ dnorm(d[i] + a[i], 1e4) } }"
  expect_equal(summary(fit_briefly(model, list(y = c(n = 1, s = 2), a = c(s = 20, n = 10))))$mean, c(-9, -18), tolerance = 0.01)
  numbered <- list(y = c(`1` = 1, `2` = 2), a = c(`2` = 20, `1` = 10))
  expect_equal(summary(fit_briefly(model, numbered))$mean, c(-19, -8), tolerance = 0.01)
})

test_that("a date is its days, and has a month", {
  model <- "model { m ~ dnorm(0, 1); y[1] ~ dnorm(m, 1); gap <- day[2] - day[1]; late <- month(day[2]) }"
  fit <- fit_briefly(model, data.frame(y = c(1, NA), day = as.Date(c("2020-01-30", "2020-03-01"))))
  expect_equal(derive(fit, "gap", twice = "2 * late")$summary$mean, c(31, 6))
  expect_equal(derive(fit, "-m")$draws[, , 1], -fit$draws[, , "m"], tolerance = 1e-7)
})

test_that("each group gets a fit of its own", {
  fits <- suppressWarnings(fit_briefly(walk_model, regions, by = "region"))
  expect_named(fits, c("west", "east", "007"))
  expect_equal(subset(summary(fits), time == 2004)$mean, c(4, 14, 24), tolerance = 0.01)
  expect_output(print(fits), "3 groups")
  east <- fits$east
  expect_identical(subset(forecast(fits, 1)$summary, variable == "y[5]")$group, names(fits))
  rm(fits)
  gc()
  expect_identical(nrow(without_verdict(update(east, quiet = TRUE))$draws) > 200, TRUE)
})

test_that("no argument is ignored in silence", {
  fit <- fit_briefly(coin_model, coin_data)
  expect_error(update(fit, data = list(y = 1:3)), "only adds draws", class = "pointmass_input_error")
  expect_error(update(fit, "many"), "`draws` must be a whole number")
  expect_warning(without_verdict(update(fit, 300, quiet = TRUE, chains = 3)), "ignored: chains")
  expect_warning(forecast(fit, 1, level = 0.9), "ignored: level")
  expect_error(log_likelihood(fit, by_row = TRUE), "sum", class = "pointmass_input_error")
  skip_if_not_installed("loo")
  occupancy <- "model { p ~ dbeta(1, 1); for (i in 1:4) { z[i] ~ dbern(0.5); for (j in 1:2) { y[i, j] ~ dbern(z[i] * p) } } }"
  sites <- fit_briefly(occupancy, list(y = matrix(c(1, 0, 0, 1, 1, 0, 1, 0), 4)))
  expect_identical(dim(suppressWarnings(loo::loo(sites, by_row = TRUE))), c(400L, 4L))
})

test_that("a name with a backtick or a new line stays a name", {
  odd <- stats::setNames(list(1, 2, 3), c("a` <- 1\ny <- 9\n`b", "c\\", "d\ne"))
  file <- withr::local_tempfile()
  write_values(odd, file)
  source(file, local = read <- new.env())
  expect_identical(mget(names(odd), read), odd)
  expect_identical(summary(fit_briefly(coin_model, c(coin_data, odd))), summary(fit_briefly(coin_model, coin_data)))
  expect_warning(fit_briefly(coin_model, coin_data, inits = odd[1], flags = "--ignore-unknown"), "not an unknown")
})

# The number of plots that `code` starts.
count_plots <- function(code) {
  withr::local_pdf(NULL)
  count <- 0
  hooks <- getHook("plot.new")
  setHook("plot.new", function() count <<- count + 1)
  on.exit(setHook("plot.new", hooks, "replace"), add = TRUE)
  force(code)
  testthat::expect_identical(graphics::par("mfrow"), c(1L, 1L))
  count
}

test_that("plots have a panel for each column that is chosen", {
  fit <- level_fit()
  expect_equal(count_plots(traceplot(fit, c("sd_obs", "x[2:4]", "M[2, ]"), layout = c(2, 2))), 6)
  expect_equal(count_plots(traceplot(fit, c("sd_obs", "sd.level"), Rhat_min = max(fit$Rhat$sd_obs, fit$Rhat$sd.level))), 1)
  expect_equal(count_plots(densityplot(fit, c("fixed", "M"))), 4)
  expect_equal(count_plots(plot(plain_fit(), "sd.level")), 2)
  expect_equal(count_plots(whiskerplot(fit, "x", ylab = "Level")), 1)
  expect_error(traceplot(fit, "x[41]"), "no draws of x\\[41\\]")
  expect_warning(select_columns(fit, c("x", "absent")), "no draws of absent")
})

test_that("pp.check gives the share of simulated values above the observed", {
  fit <- level_fit()
  withr::local_pdf(NULL)
  expect_equal(pp.check(fit, "sd_obs", "sd.level"), mean(fit$sims.list$sd.level > fit$sims.list$sd_obs))
  expect_error(pp.check(fit, "x", "sd_obs"), "40 elements")
})

test_that("chains go on to the plots of coda and lattice", {
  samples <- coda::mcmc.list(coda::mcmc(cbind(a = sin(1:30), b = cos(1:30))))
  expect_equal(count_plots(traceplot(samples, smooth = TRUE)), 2)
  expect_s3_class(densityplot(samples, layout = c(1, 2)), "trellis")
})

test_that("a subscript may be a vector, and a layout one number", {
  fit <- level_fit()
  withr::local_pdf(NULL)
  expect_identical(column_names(select_columns(fit, "x[c(1,3)]")), c("x[1]", "x[3]"))
  expect_silent(traceplot(fit, "x[c(1,3)]", layout = 2))
  expect_error(traceplot(fit, "x[stop(1)]"), "no draws of")
})

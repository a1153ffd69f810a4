# nolint start: object_usage_linter, seq_linter. Model code is not R.
withr::local_options(pointmass.threads = 1)
nimbleOptions(MCMCprogressBar = FALSE)

# The posterior of p is Beta(13, 19).
coin_code <- nimbleCode({
  p ~ dbeta(1, 1)
  for (i in 1:n) y[i] ~ dbinom(size = 10, prob = p)
  Odds[2, 1] <- p / (1 - p)
  one[1] <- p
})

coin_nimble <- function(...) {
  skip_without_engine()
  nimbleModel(coin_code, list(n = 3), coin_data, ...)
}

expect_beta_mean <- function(draws) {
  expect_lt(abs(mean(draws) - 13 / 32), 5 * standard_errors(mcmc(draws)))
}

test_that("nimbleMCMC gives NIMBLE's shapes, and the exact posterior and WAIC", {
  skip_without_engine()
  out <- without_verdict(nimbleMCMC(
    coin_code, list(n = 3), coin_data, function() list(p = stats::runif(1)), monitors = c("p", "one", "Odds[2, 1]"),
    niter = 9001, nburnin = 1000, thin = 2, nchains = 2, summary = TRUE, WAIC = TRUE
  ))
  expect_named(out, c("samples", "summary", "WAIC"))
  expect_named(out$summary, c("chain1", "chain2", "all.chains"))
  expect_identical(dimnames(out$samples$chain2), list(NULL, c("Odds[1, 1]", "Odds[2, 1]", "one[1]", "p")))
  expect_identical(out$samples$chain2[, 1], rep(NA_real_, 4000))
  expect_identical(out$samples$chain1[, "one[1]"], out$samples$chain1[, "p"])
  expect_identical(colnames(out$summary$all.chains), c("Mean", "Median", "St.Dev.", "95%CI_low", "95%CI_upp"))
  expect_beta_mean(out$samples$chain1[, "p"])
  y <- coin_data$y
  lppd <- sum(lchoose(10, y) + lbeta(13 + y, 29 - y) - lbeta(13, 19))
  penalty <- sum(y^2 * trigamma(13) + (10 - y)^2 * trigamma(19) - 100 * trigamma(32))
  expect_equal(out$WAIC, list(WAIC = 2 * (penalty - lppd), lppd = lppd, pWAIC = penalty), tolerance = 0.1)
})

test_that("one chain is a matrix of the top nodes, setSeed repeats it, and impossible starting values do not stop it", {
  model <- coin_nimble()
  run <- function(...) without_verdict(nimbleMCMC(model = model, niter = 50, setSeed = 7, ...))
  first <- run()
  expect_identical(dimnames(first), list(NULL, "p"))
  expect_identical(run(samplesAsCodaMCMC = TRUE), mcmc(first))
  expect_message(expect_identical(dim(run(inits = list(p = c(2, 3)))), c(50L, 1L)), "found their own starting values")
  expect_error(run(monitors = "q"), "no variable q")
})

test_that("the long way round keeps monitors, ignores samplers with one message, and runs on", {
  model <- coin_nimble(inits = list(list(p = 0.3), list(p = 0.6)))
  expect_identical(model$p, 0.3)
  session$samplers_ignored <- NULL
  conf <- configureMCMC(model, thin2 = 4)
  expect_message(conf$removeSamplers("p"), "every unknown is sampled")
  expect_silent(conf$addSampler(target = "p", type = nimbleFunction(contains = sampler_BASE, setup = function(model) NULL)))
  conf$addMonitors2("one")
  expect_output(print(conf), "thin = 1: p\nthin2 = 4: one")
  mcmc <- buildMCMC(conf)
  compiled <- compileNimble(model, mcmc)
  expect_named(compiled, c("model", "mcmc"))
  out <- without_verdict(runMCMC(compiled$mcmc, 100, nchains = 2, samplesAsCodaMCMC = TRUE))
  expect_s3_class(out$samples, "mcmc.list")
  expect_identical(c(out$samples2$chain1), c(out$samples$chain1)[1:25 * 4])
  without_verdict(mcmc$run(20, reset = FALSE, progressBar = FALSE))
  expect_identical(as.matrix(mcmc$mvSamples)[1:100], c(out$samples$chain2))
  expect_identical(dim(as.list(mcmc$mvSamples)$p), c(120L, 1L))
  expect_named(suppressMessages(without_verdict(calculateWAIC(mcmc))), c("WAIC", "lppd", "pWAIC"))
  expect_error(configureMCMC(model, controlWAIC = list(marginalizeNodes = "p")), "cannot group")
})

test_that("a model can be read, set, evaluated and simulated", {
  model <- coin_nimble()
  expect_identical(model$calculate(), NA_real_)
  expect_message(model$initializeInfo(), "lack some values: p")
  model$p <- 0.2
  expect_equal(model$calculate(), sum(stats::dbinom(coin_data$y, 10, 0.2, log = TRUE)))
  expect_equal(model$calculate("y[2]"), stats::dbinom(5, 10, 0.2, log = TRUE))
  expect_equal(model$Odds, matrix(c(NA, 0.25)))
  expect_setequal(model$getDependencies("p", determOnly = TRUE), c("Odds[2, 1]", "one[1]"))
  expect_identical(model$getParents("y[1]"), "p")
  expect_identical(model$getNodeNames(stochOnly = TRUE, includeData = FALSE), "p")
  expect_identical(model$isData(c("y[1]", "p")), c(TRUE, FALSE))
  withr::local_pdf(NULL)
  expect_silent(model$plotGraph())
  values(model, "p") <- 1
  model$simulate("y[1:2]", includeData = TRUE)
  expect_identical(model$y, c(10, 10, 4))
  expect_identical(model$calculate(), -Inf)
  expect_error(model$nothing, "no node 'nothing'")
})

test_that("users' functions, laws and registrations are inlined, and run in R too", {
  skip_without_engine()
  chance <- function(odds) odds / (1 + odds)
  r_chance <- nimbleRcall(function(x = double(0)) NULL, double(0), "chance")
  kernel <- nimbleFunction(run = function(x = double(0), p = double(0), size = double(0, default = 10)) {
    terms <- numeric(2, value = x * log(p))
    terms[2] <- (size - x) * log(1 - p)
    returnType(double(0))
    return(sum(terms))
  })
  dtrials <- nimbleFunction(run = function(x = double(0), p = double(0), log = integer(0, default = 0)) {
    if (log) return(kernel(x, p)) else return(exp(kernel(x, p)))
  })
  rtrials <- nimbleFunction(run = function(n = integer(0), p = double(0)) return(rbinom(1, 10, p)))
  registerDistributions(list(dtrials = list(BUGSdist = "dtrials(p, q)", Rdist = "dtrials(p = 1 - q)", discrete = TRUE)))
  withr::defer(deregisterDistributions("dtrials"))
  expect_equal(dtrials(3, 0.5), 0.5^10)
  kind <- "own"
  code <- nimbleCode({
    p ~ dunif(0, 1)
    for (t in 1:length(y)) if (kind == "own") y[t] ~ dtrials(q = 1 - r_chance(p / (1 - p))) else y[t] ~ dpois(1)
  })
  expect_beta_mean(without_verdict(nimbleMCMC(code, data = coin_data, niter = 2000))[, "p"])

  code <- nimbleCode({
    p ~ dunif(0, 1)
    for (t in 1:length(y)) y[t] ~ dtrials(p)
  })
  ahead <- forecast(without_verdict(pointmass(code, coin_data, quiet = TRUE)), 1)
  expect_beta_mean(c(ahead$draws) / 10)
})

test_that("what cannot be inlined is refused with its line", {
  skip_without_engine()
  halved <- nimbleFunction(run = function(x = double(0)) {
    while (x > 1) x <- x / 2
    return(x)
  })
  code <- nimbleCode({
    a ~ dexp(1)
    y ~ dnorm(halved(a), 1)
  })
  expect_error(nimbleMCMC(code, data = list(y = 1)), "when this loop ends.*That line is: while", class = "pointmass_model_error")
})

test_that("reversible jump reports 0 for a coefficient that is left out", {
  skip_without_engine()
  conf <- configureMCMC(nimbleModel(data = list(y = 1), nimbleCode({
    b ~ dnorm(0, 1)
    z ~ dbern(0.5)
    y ~ dnorm(z * b, 1)
  })))
  suppressMessages(configureRJ(conf, "b", "z"))
  draws <- without_verdict(runMCMC(buildMCMC(conf), 200))
  expect_identical(draws[, "b"] != 0, draws[, "z"] == 1)
  expect_error(configureRJ(conf, "b", priorProb = 0.5), "needs `indicatorNodes`")
})

test_that("NIMBLE's laws in R agree with their definitions", {
  expect_equal(dcat(c(2, 4), 1:3), c(1 / 3, 0))
  expect_equal(mean(rcat(10000, c(1, 0, 3))), 2.5, tolerance = 0.02)
  expect_equal(ddirch(c(0.3, 0.7), 2:3), stats::dbeta(0.3, 2, 3))
  expect_equal(stats::integrate(dinvgamma, 0, 2, shape = 3, scale = 2)$value, 1 - stats::pgamma(0.5, 3, 2))
  expect_equal(dmnorm_chol(1:2, 0, diag(2) * 2, FALSE), prod(stats::dnorm(1:2, 0, 2)))
  expect_equal(icloglog(cloglog(0.3)), 0.3)
})
# nolint end

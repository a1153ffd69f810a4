test_that("the result has jagsUI's fields, in order", {
  fit <- level_fit()
  expect_identical(class(fit), c("pointmass", "jagsUI"))
  expect_named(fit, c(
    "sims.list", "mean", "sd", "q2.5", "q25", "q50", "q75", "q97.5", "overlap0", "f", "Rhat", "n.eff", "pD", "DIC", "summary",
    "samples", "modfile", "model", "parameters", "mcmc.info", "run.date", "parallel", "bugs.format", "calc.DIC"
  ))
  expect_named(fit$mcmc.info, c(
    "n.chains", "n.adapt", "sufficient.adapt", "n.iter", "n.burnin", "n.thin", "n.samples", "end.values", "elapsed.mins"
  ))
  expect_equal(fit$mcmc.info[c("n.iter", "n.burnin", "n.samples")], list(n.iter = 20505, n.burnin = 500, n.samples = 6000))
  expect_identical(colnames(fit$summary), c("mean", "sd", "2.5%", "25%", "50%", "75%", "97.5%", "Rhat", "n.eff", "overlap0", "f"))
  expect_identical(class(fit$samples), "mcmc.list")
  expect_equal(coda::mcpar(fit$samples[[1]]), c(610, 20600, 10))
  expect_identical(summary(fit), fit$summary)
})

test_that("draws and statistics have each variable's shape", {
  fit <- level_fit()
  for (field in names(fit)[1:12]) {
    expect_named(fit[[field]], c(level_monitors, "deviance"))
  }
  expect_identical(lapply(fit$sims.list[c("x", "M", "one")], dim), list(x = c(6000L, 40L), M = c(6000L, 2L, 3L), one = NULL))
  expect_identical(lapply(fit$mean[c("x", "M", "sd_obs")], dim), list(x = 40L, M = 2:3, sd_obs = NULL))
  expect_identical(fit$overlap0$M, matrix(c(TRUE, FALSE, NA, NA, NA, FALSE), 2))
  expect_identical(fit$sims.list$M[, 2, 3], fit$sims.list$x[, 3])
  expect_true(all(is.na(fit$sims.list$M[, 1, 2:3])))
  expect_identical(fit$sims.list$sd.level[2001:4000], as.vector(fit$samples[[2]][, "sd.level"]))
  expect_identical(tail(rownames(fit$summary), 6), c("M[1,1]", "M[2,1]", "M[2,3]", "one", "fixed", "deviance"))
})

test_that("the statistics follow their definitions", {
  fit <- level_fit()
  expect_equal(fit$q2.5$sd_obs, unname(quantile(fit$sims.list$sd_obs, 0.025)))
  expect_equal(as.vector(fit$sd$x), apply(fit$sims.list$x, 2, sd))
  expect_equal(fit$f$M[, 1], c(mean(sign(fit$sims.list$M[, 1, 1]) == sign(fit$mean$M[1, 1])), 1))
  expect_identical(c(fit$Rhat$fixed, fit$n.eff$fixed), c(NA, 1))
  by_chain <- matrix(fit$sims.list$deviance, ncol = 3)
  expect_equal(fit$pD, mean(apply(by_chain, 2, var) / 2))
  expect_equal(fit$DIC, mean(by_chain) + fit$pD)
  densities <- dnorm(level_data$y, t(fit$sims.list$x), rep(fit$sims.list$sd_obs, each = 40), log = TRUE)
  expect_equal(fit$sims.list$deviance, -2 * colSums(densities, na.rm = TRUE), tolerance = 1e-6)
})

test_that("R-hat is coda's, and n.eff compares the chains", {
  chains <- cbind(sin(1:50), 2 * cos(1:50) + 1, sqrt(1:50))
  samples <- coda::mcmc.list(apply(chains, 2, coda::mcmc, simplify = FALSE))
  within <- mean(apply(chains, 2, var))
  between <- 50 * var(colMeans(chains))
  expected <- c(coda::gelman.diag(samples, autoburnin = FALSE)$psrf[[1]], round(3 * (49 * within + between) / between))
  expect_equal(diagnose(chains), expected)
  expect_identical(diagnose(chains[, 1, drop = FALSE]), c(NA, 1))
  expect_identical(diagnose(chains[1, , drop = FALSE]), c(NA, 1))
})

test_that("columns, means and the deviance agree with rjags", {
  skip_if_not_installed("rjags")
  ours <- level_fit()$samples
  rjags::load.module("dic", quiet = TRUE)
  inits <- lapply(1:3, function(chain) list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = chain))
  model <- rjags::jags.model(textConnection(level_model), level_data, inits, n.chains = 3, quiet = TRUE)
  update(model, 2000, progress.bar = "none")
  theirs <- rjags::coda.samples(model, c(level_monitors, "deviance"), 40000, thin = 20, progress.bar = "none")
  expect_identical(column_names(sort_variables(from_mcmc_list(ours))), coda::varnames(theirs))
  varying <- setdiff(coda::varnames(theirs), "fixed")
  difference <- colMeans(as.matrix(ours[, varying])) - colMeans(as.matrix(theirs[, varying]))
  expect_lt(max(abs(difference) / sqrt(standard_errors(ours[, varying])^2 + standard_errors(theirs[, varying])^2)), 5)
})

test_that("set.seed decides the draws", {
  first <- withr::with_seed(3, fit_coin(entry = jags.basic))
  expect_s3_class(first, "mcmc.list")
  expect_identical(coda::varnames(first), c("deviance", "p"))
  expect_identical(fit_coin(seed = 3, parallel = TRUE, n.cores = 1)$samples[, 2:1], first)
  expect_false(identical(withr::with_seed(4, fit_coin(entry = jags.basic)), first))
})

test_that("options add and remove fields", {
  fit <- fit_coin(
    monitors = c("p", "odds", "y[2:3]"), DIC = FALSE, codaOnly = "odds", store.data = TRUE, parallel = TRUE, bugs.format = TRUE
  )
  expect_identical(names(fit)[12:18], c("n.eff", "summary", "samples", "modfile", "inits", "data", "model"))
  expect_identical(rownames(fit$summary), c("p", "y[2]", "y[3]"))
  expect_equal(fit$mean$y, array(c(NA, 5, 4)))
  expect_equal(fit$mean$odds, mean(fit$sims.list$odds))
  expect_identical(fit$sd$odds, NA)
  expect_equal(fit$mcmc.info$n.cores, 2)
  expect_output(print(fit), "25% +50% +75%")
})

test_that("names that the model lacks only warn", {
  skip_without_engine()
  warnings <- capture_warnings(fit <- fit_coin(
    data = c(coin_data, spare = 1), monitors = c("p", "absent"), inits = function() list(stray = 1, .RNG.name = "any")
  ))
  expect_length(warnings, 3)
  expect_match(paste(warnings, collapse = " "), "(?s)(?=.*'spare')(?=.*'absent')(?=.*'stray')", perl = TRUE)
  expect_named(fit$mean, c("p", "deviance"))
})

test_that("each chain gets its own starting values", {
  skip_without_engine()
  problem <- new_problem(as_model_source(coin_model), coin_data, function(chain) list(p = chain / 3), 2)
  run <- start_run(problem, c("--draws", "20"), 1, quiet = TRUE)
  given <- vapply(sort(list.files(run$folder, "^inits-", recursive = TRUE, full.names = TRUE)), readLines, "", USE.NAMES = FALSE)
  expect_identical(given, c("`p` <- 0.33333333333333331", "`p` <- 0.66666666666666663"))
  expect_error(fit_coin(inits = list(list(p = 0.5), list(p = c(0.1, 0.2)))), "inits-2.*'p'", class = "pointmass_input_error")
})

test_that("a doubtful run is thinned up to the script's limit, and then warns", {
  skip_without_engine()
  expect_warning(
    fit <- jags(coin_data, NULL, "p", coin_model, n.chains = 2, n.iter = 30, n.thin = 3, verbose = FALSE),
    "unreliable", class = "pointmass_verdict_warning"
  )
  expect_length(fit$sims.list$p, 20)
  expect_output(print(fit), "thinning by 3")
  whole <- without_verdict(resume_fit(origin_of(fit)$run$folder, quiet = TRUE))
  expect_identical(fit$sims.list$p, as.vector(whole$draws[seq(3, 30, 3), , "p"]))
})

test_that("update gives only new draws, of the same chains", {
  fit <- fit_coin(n.burnin = 100)
  more <- without_verdict(update(fit, n.iter = 200, verbose = FALSE))
  expect_equal(more$mcmc.info[c("n.iter", "n.burnin", "n.samples")], list(n.iter = 700, n.burnin = 500, n.samples = 400))
  expect_equal(c(more$update.count, start(more$samples)), c(1, 501))
  whole <- without_verdict(resume_fit(origin_of(fit)$run$folder, quiet = TRUE))
  expect_identical(append_draws(as.array(fit), as.array(more)), whole$draws)
})

test_that("update takes other monitors, and a fit whose folder is gone", {
  fit <- fit_coin(entry = jags.basic, save.model = TRUE)
  expect_s3_class(fit, "jagsUIbasic")
  expect_output(print(fit), "2 chains of 500 draws")
  other <- without_verdict(update(fit, "odds", n.iter = 300, DIC = FALSE, verbose = FALSE))
  expect_identical(coda::varnames(other$samples), "odds")
  saved <- unserialize(serialize(other, NULL))
  unlink(origin_of(saved)$run$folder, recursive = TRUE)
  expect_equal(coda::niter(without_verdict(update(saved, n.iter = 100, verbose = FALSE))$samples), 100)
})

test_that("autojags goes on until R-hat or max.iter stops it", {
  skip_without_engine()
  automatic <- function(...) {
    without_verdict(autojags(coin_data, NULL, "p", coin_model, 2, iter.increment = 200, n.burnin = 50, verbose = FALSE, ...))
  }
  expect_equal(automatic(Rhat.limit = 2)$mcmc.info[c("n.iter", "n.samples")], list(n.iter = 250, n.samples = 400))
  all <- automatic(Rhat.limit = 0.5, max.iter = 450, save.all.iter = TRUE)
  expect_equal(all$mcmc.info[c("n.iter", "n.burnin", "n.samples")], list(n.iter = 450, n.burnin = 50, n.samples = 800))
  expect_equal(coda::mcpar(all$samples[[1]]), c(51, 450, 1))
  expect_error(autojags(coin_data, NULL, "p", coin_model, n.chains = 1), "at least 2")
})

test_that("a model with no data is run forward, even for one draw", {
  skip_without_engine()
  model <- "model { for (i in 1:2) { z[i] ~ dpois(3) } }"
  expect_warning(
    fit <- without_verdict(jags(list(), NULL, "z", model, n.chains = 1, n.iter = 1, DIC = FALSE, verbose = FALSE)),
    "no observed node"
  )
  expect_identical(dim(fit$sims.list$z), 1:2)
  expect_output(print(fit), "z[2]", fixed = TRUE)
})

test_that("the choice of warm-up and thinning is explained once", {
  session$explained <- NULL
  expect_silent(explain_settings(quiet = TRUE))
  expect_message(explain_settings(quiet = FALSE), "warm-up and thinning")
  expect_silent(explain_settings(quiet = FALSE))
})

test_that("printing shows jagsUI's columns and the verdict", {
  expect_output(print(level_fit(), 2), "(?s)mean +sd +2.5% +50% +97.5% +overlap0 +f +Rhat +n.eff.*DIC = .*Verdict", perl = TRUE)
})

test_that("seeds among the starting values repeat a run, and the thinning may be a fraction", {
  seeds <- parallel.seeds("base::BaseRNG", 2)
  first <- fit_coin(inits = seeds, n.thin = 2.5)
  expect_identical(fit_coin(inits = seeds, n.thin = 2.5)$samples, first$samples)
  expect_equal(first$mcmc.info$n.samples, 500)
})

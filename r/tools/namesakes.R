# Compares every field of our results with those of the real jagsUI, R2jags, rjags, runjags or nimble.
#
#   Rscript namesakes.R record CLIENT real.rds             runs that package, which must be installed
#   Rscript namesakes.R record CLIENT ours.rds pointmass   runs the same calls with pointmass
#   Rscript namesakes.R compare real.rds ours.rds          prints each difference
#
# Classes, names, shapes and the places of NA must be equal. So must numbers, but for those that rest on the draws.

bugs_model <- "model {
  mu ~ dnorm(0, 1)
  Spread ~ dunif(1, 2)
  for (i in 1:11) {
    x[i] ~ dnorm(mu, pow(Spread, -2))
    y[i] ~ dnorm(x[i], 1)
  }
  for (t in 2:4) { gap[t] <- x[t] - x[t - 1] }
  for (i in 2:3) { for (j in 1:2) { B[i, j] <- x[i] + 5 * j } }
  one[1] <- mu
  a ~ dnorm(0, 1)
  b ~ dnorm(0, 1)
  total ~ dsum(a, b)
}"
y <- c(1, NA, 3, 2.5, -1, 0, 4, 2, 1, 1, 5)
data <- list(y = y, total = 2)
inits <- function() list(a = 1, b = 1)
saved <- c("x", "mu", "Spread", "gap", "B", "one")

calls <- list(
  jagsUI = quote(list(
    jags = fit <- jags(data, inits, saved, file, 2, 100, 9000, 1000, 2, verbose = FALSE),
    options = jags(data, inits, saved, file, 2, 100, 9000, 0, 2.5, codaOnly = "x", DIC = FALSE, verbose = FALSE),
    update = update(fit, n.iter = 8000, verbose = FALSE),
    basic = jags.basic(data, inits, saved, file, 2, 100, 4000, verbose = FALSE),
    auto = autojags(data, inits, saved, file, 2, 100, 4000, 500, verbose = FALSE)
  )),
  R2jags = quote(list(
    jags = fit <- jags(data, inits, saved, file, 2, 8000, n.thin = 1, quiet = TRUE, progress.bar = "none"),
    penalty = jags(data, inits, "mu", file, 2, 8000, n.thin = 2.5, pD = TRUE, quiet = TRUE, progress.bar = "none"),
    update = update(fit, 8000, 2, progress.bar = "none"),
    auto = autojags(fit, 11000, progress.bar = "none"),
    as.mcmc = as.mcmc(fit),
    as.mcmc.list = as.mcmc.list(fit$BUGSoutput)
  )),
  rjags = quote({
    load.module("dic", quiet = TRUE)
    model <- jags.model(file, data, inits, 2, quiet = TRUE)
    list(
      coda = coda.samples(model, saved, 8000, 2), variables = sort(variable.names(model)),
      coef = lapply(coef(model), is.na), trace = jags.samples(model, c("gap", "B", "mu", "x[2:3]"), 4000),
      means = jags.samples(model, c("x", "x"), 4000, type = c("mean", "variance")),
      waic = jags.samples(model, c("deviance", "WAIC"), 4000, type = "mean"), dic = dic.samples(model, 8000)
    )
  }),
  runjags = quote(list(
    run = fit <- run.jags(file, c(saved, "deviance", "dic"), data, 2, inits, sample = 4000, thin = 2),
    extended = extend.jags(fit, sample = 1000)$mcmc, summary = summary(fit), combined = unname(combine.mcmc(fit))
  )),
  nimble = quote({
    code <- nimbleCode({
      mu ~ dnorm(0, 1)
      Spread ~ dunif(1, 2)
      for (i in 1:11) {
        x[i] ~ dnorm(mu, sd = Spread)
        y[i] ~ dnorm(x[i], 1)
      }
      for (t in 2:4) gap[t] <- x[t] - x[t - 1]
      for (i in 2:3) for (j in 1:2) B[i, j] <- x[i] + 5 * j
      one[1] <- round(half) + mu
      w[1:2] ~ ddirch(alpha[1:2])
    })
    start <- list(mu = 0.5, Spread = 1.5, x = 1:11 / 4, y = rep(0, 11), w = c(0.2, 0.8))
    model <- nimbleModel(code, list(alpha = c(2, 3)), list(y = y, half = -2.5), start)
    described <- list(
      density = model$calculate(), part = model$calculate("x[2:3]"), B = model$B, gap = model$gap, data = model$isData("y"),
      nodes = sort(model$getNodeNames()), top = sort(model$getNodeNames(topOnly = TRUE)),
      latent = sort(model$getNodeNames(latentOnly = TRUE)), below = sort(model$getDependencies("x[2]")),
      above = sort(model$getParents("y[1]")), monitors = configureMCMC(model)$getMonitors(),
      simulated = {
        set.seed(1)
        c(rcat(9, 1:3), rdirch(1, 1:3), rmulti(1, 9, 1:3), rinvgamma(2, 3, 2), rmnorm_chol(1, 1:2, chol(diag(2) + 1)))
      }
    )
    mcmc <- buildMCMC(configureMCMC(model, monitors = saved, monitors2 = "w", thin2 = 2, enableWAIC = TRUE))
    compiled <- compileNimble(model, mcmc)
    full <- runMCMC(compiled$mcmc, 9000, 1000, nchains = 2, summary = TRUE, WAIC = TRUE)
    full$WAIC <- list(full$WAIC$WAIC, full$WAIC$lppd, full$WAIC$pWAIC)
    list(
      model = described, compiled = names(compiled), full = full, single = runMCMC(compiled$mcmc, 8000, summary = TRUE),
      coda = runMCMC(compiled$mcmc, 9000, 1000, 2, nchains = 2, samplesAsCodaMCMC = TRUE), kept = {
        compiled$mcmc$run(4000)
        compiled$mcmc$run(2000, reset = FALSE)
        as.matrix(compiled$mcmc$mvSamples)
      }
    )
  })
)

record <- function(client, path, package = client) {
  library(package, character.only = TRUE)
  names <- list(file = "model.bug")
  if (client == "R2jags" && package == "pointmass") {
    names <- c(names, jags = pointmass::r2jags, autojags = pointmass::r2autojags)
  }
  path <- file.path(normalizePath(dirname(path)), basename(path))
  setwd(tempdir())
  writeLines(bugs_model, "model.bug")
  set.seed(1)
  saveRDS(plain(eval(calls[[client]], names, globalenv())), path)
}

# Closures and the run behind a result cannot be compared.
plain <- function(value) {
  if (is.function(value) || is.environment(value)) {
    return("<code>")
  }
  attr(value, "origin") <- NULL
  if (is.list(value)) `attributes<-`(lapply(value, plain), attributes(value)) else value
}

# Single draws, clocks, and diagnostics that measure the sampler.
by_chance <- "Rhat|n[.]eff|end[.](values|state)|last[.]values|elapsed|run[.]date|time|overlap0|mcse|psrf|autocorr"
chance_columns <- c("Rhat", "n.eff", "overlap0", "MCerr", "MC%ofSD", "SSeff", "psrf")

teller <- function(place) {
  function(what, a, b) cat(sprintf("%s: %s is %s, and ours %s\n", place, what, toString(a, 70), toString(b, 70)))
}

compare_attributes <- function(real, ours, say) {
  own_classes <- grep("^pointmass", oldClass(ours), invert = TRUE, value = TRUE)
  if (!identical(as.character(oldClass(real)), as.character(own_classes))) say("the class", class(real), class(ours))
  for (name in setdiff(union(names(attributes(real)), names(attributes(ours))), c("class", if (is.list(real)) "names"))) {
    if (!isTRUE(all.equal(attr(real, name), attr(ours, name)))) say(name, attr(real, name), attr(ours, name))
  }
}

compare <- function(real, ours, place) {
  say <- teller(place)
  compare_attributes(real, ours, say)
  if (mode(real) != mode(ours) || (is.null(names(real)) && length(real) != length(ours))) {
    say("the type", c(mode(real), length(real)), c(mode(ours), length(ours)))
  } else if (is.list(real)) {
    compare_fields(real, ours, place)
  } else if (length(real) == length(ours) && !grepl(by_chance, place) && !agree(unclass(real), unclass(ours), place)) {
    say("the value", format(c(unclass(real)), digits = 3), format(c(unclass(ours)), digits = 3))
  }
}

compare_fields <- function(real, ours, place) {
  shared <- intersect(names(real), names(ours))
  lacking <- setdiff(names(real), shared)
  if (length(lacking) > 0) cat(place, ": ours lacks ", toString(lacking), "\n", sep = "")
  if (length(ours) > length(shared) && !is.null(names(ours))) {
    cat(place, ": ours adds ", toString(setdiff(names(ours), shared)), "\n", sep = "")
  }
  if (!identical(shared, intersect(names(ours), shared))) cat(place, ": the fields are in another order\n", sep = "")
  for (field in if (is.null(names(real))) seq_along(real) else shared) {
    compare(real[[field]], ours[[field]], paste0(place, "$", field))
  }
}

# Draws are held to their means, and statistics to what a few thousand draws allow.
agree <- function(real, ours, place) {
  if (!is.numeric(real) || grepl("[$]model[$]|mcmc[.]info|BUGSoutput[$]n[.]|n[.]iter|short", place)) {
    return(isTRUE(all.equal(c(real), c(ours))))
  }
  extents <- if (is.null(dim(real))) length(real) else dim(real)
  others <- which(extents < 1000)
  means <- function(values) if (length(others) == 0) mean(values) else apply(array(values, extents), others, mean)
  judged <- if (is.matrix(real) && length(others) == 2) !colnames(real)[col(real)] %in% chance_columns
  if (length(judged) == 0) judged <- TRUE
  real <- means(real)[judged]
  ours <- means(ours)[judged]
  identical(is.na(real), is.na(ours)) && all(abs(real - ours) <= 0.25 + 0.05 * abs(real), na.rm = TRUE)
}

arguments <- commandArgs(TRUE)
if (identical(arguments[1], "record") && isTRUE(arguments[2] %in% names(calls)) && length(arguments) %in% 3:4) {
  do.call(record, as.list(arguments[-1]))
} else if (identical(arguments[1], "compare") && length(arguments) == 3) {
  compare(readRDS(arguments[2]), readRDS(arguments[3]), "")
} else {
  stop("The head of this file says how to call it.", call. = FALSE)
}

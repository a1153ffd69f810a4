# The code behind BuiltInFunctions.cs, which adds a d and an r function for each name of a law. It is inlined, never run by R.
# A density is on the log scale, and passes over values that are NA. A draw has n values.

OnScale <- nimbleFunction(run = function(logDensity, log) {
  if (log) logDensity else exp(logDensity)
})

# One number serves every time.
At <- nimbleFunction(run = function(values, t) {
  if (length(values) == 1) return(values)
  if (t > length(values)) stop("a vector of its arguments is too short for the observations")
  values[t]
})

Counted <- nimbleFunction(run = function(x, len) {
  if (len != 0 & len != length(x)) stop("len must be the number of observations")
  length(x)
})

Detection <- nimbleFunction(run = function(x, p) {
  if (is.na(x)) return(1)
  if (x != 0 & x != 1) stop("each observation must be 0, 1 or NA")
  if (x == 1) p else 1 - p
})

Coin <- nimbleFunction(run = function(p) runif(1) < p)

LogSum <- nimbleFunction(run = function(logs) {
  top <- max(logs)
  top + log(sum(exp(logs - top)))
})

# NIMBLE's own

dcat <- nimbleFunction(run = function(x, prob = double(1), log = 0) OnScale(logdensity.cat(x, prob), log))

dmulti <- nimbleFunction(run = function(x = double(1), size, prob = double(1), log = 0) {
  OnScale(logdensity.multi(x, prob, size), log)
})

ddirch <- nimbleFunction(run = function(x = double(1), alpha = double(1), log = 0) OnScale(logdensity.dirch(x, alpha), log))

dmnorm_chol <- nimbleFunction(run = function(x = double(1), mean, cholesky = double(2), prec_param = 1, log = 0) {
  scores <- if (prec_param) cholesky %*% (x - mean) else forwardsolve(t(cholesky), x - mean)
  OnScale((2 * prec_param - 1) * sum(log(diag(cholesky))) - sum(scores^2 + log(2 * pi)) / 2, log)
})

rcat <- nimbleFunction(run = function(n = 1, prob = double(1)) {
  draws <- runif(n) * sum(prob)
  for (i in 1:n) draws[i] <- 1 + sum(cumsum(prob) < draws[i])
  draws
})

rmulti <- nimbleFunction(run = function(n = 1, size, prob = double(1)) {
  counts <- numeric(length(prob))
  for (k in 1:length(prob)) {
    if (prob[k] > 0) counts[k] <- rbinom(1, size - sum(counts), prob[k] / sum(prob[k:length(prob)]))
  }
  counts
})

rdirch <- nimbleFunction(run = function(n = 1, alpha = double(1)) {
  weights <- rgamma(length(alpha), alpha)
  weights / sum(weights)
})

rmnorm_chol <- nimbleFunction(run = function(n = 1, mean, cholesky = double(2), prec_param = 1) {
  scores <- rnorm(dim(cholesky)[1])
  mean + if (prec_param) backsolve(cholesky, scores) else t(cholesky) %*% scores
})

# Single-season occupancy

OccupancyDensity <- nimbleFunction(run = function(x, probOcc, probDetect, len) {
  chance <- probOcc
  seen <- 0
  for (j in 1:Counted(x, len)) {
    chance <- chance * Detection(x[j], At(probDetect, j))
    if (!is.na(x[j])) seen <- max(seen, x[j])
  }
  if (seen) log(chance) else log(chance + 1 - probOcc)
})

OccupancyDraw <- nimbleFunction(run = function(n, probOcc, probDetect, len) {
  x <- numeric(n, Coin(probOcc))
  for (j in 1:n) x[j] <- x[j] * Coin(At(probDetect, j))
  x
})

# Cormack-Jolly-Seber. A recapture shows that the animal was alive, so the sum starts again from there.

RecaptureDensity <- nimbleFunction(run = function(x, probSurvive, probCapture, len) {
  if (is.na(x[1]) | x[1] != 1) stop("a history must start with the first capture, which is a 1")
  logDensity <- 0
  alive <- 1
  dead <- 0
  for (t in 2:Counted(x, len)) {
    dead <- dead + alive * (1 - At(probSurvive, t - 1))
    alive <- alive * At(probSurvive, t - 1) * Detection(x[t], At(probCapture, t))
    if (!is.na(x[t]) & x[t] == 1) {
      logDensity <- logDensity + log(alive)
      alive <- 1
      dead <- 0
    }
  }
  logDensity + log(alive + dead)
})

RecaptureDraw <- nimbleFunction(run = function(n, probSurvive, probCapture, len) {
  x <- numeric(n, 1)
  alive <- 1
  for (t in 2:n) {
    alive <- alive * Coin(At(probSurvive, t - 1))
    x[t] <- alive * Coin(At(probCapture, t))
  }
  x
})

# Dynamic occupancy. A season has the visits from start to end.

SeasonsDensity <- nimbleFunction(run = function(x, init, probPersist, probColonize, p, start, end, byVisit) {
  x <- matrix(x, nrow = length(start))
  if (byVisit) p <- matrix(p, nrow = length(start))
  logDensity <- 0
  present <- init
  for (t in 1:length(start)) {
    if (t > 1) present <- present * At(probPersist, t - 1) + (1 - present) * At(probColonize, t - 1)
    chance <- present
    seen <- 0
    for (j in max(1, start[t]):end[t]) {
      chance <- chance * Detection(x[t, j], if (byVisit) p[t, j] else At(p, t))
      if (!is.na(x[t, j])) seen <- max(seen, x[t, j])
    }
    total <- if (seen) chance else chance + 1 - present
    logDensity <- logDensity + log(total)
    present <- if (seen) 1 else chance / total
  }
  logDensity
})

SeasonsDraw <- nimbleFunction(run = function(n, init, probPersist, probColonize, p, start, end, byVisit) {
  x <- matrix(0, length(start), n / length(start))
  if (byVisit) p <- matrix(p, nrow = length(start))
  present <- Coin(init)
  for (t in 1:length(start)) {
    if (t > 1) present <- Coin(if (present) At(probPersist, t - 1) else At(probColonize, t - 1))
    for (j in max(1, start[t]):end[t]) x[t, j] <- present * Coin(if (byVisit) p[t, j] else At(p, t))
  }
  x
})

# Hidden Markov models, by the forward algorithm

HiddenMarkovDensity <- nimbleFunction(run = function(x, init, probObs = double(3), probTrans = double(3), len, checkRowSums,
                                                     seenByTime, movedByTime) {
  states <- length(init)
  if (dim(probObs)[1] != states | any(dim(probTrans)[1:2] != states)) {
    stop("probObs must have a row, and probTrans a row and a column, for each element of init")
  }
  logDensity <- 0
  weights <- init
  for (t in 1:Counted(x, len)) {
    if (t > 1) weights <- weights %*% probTrans[, , if (movedByTime) t - 1 else 1]
    if (!is.na(x[t])) {
      if (x[t] < 1 | x[t] > dim(probObs)[2]) stop("each observation must be the number of a column of probObs")
      weights <- weights * probObs[, x[t], if (seenByTime) t else 1]
    }
    if (t %% 8 == 0) {
      logDensity <- logDensity + log(sum(weights))
      weights <- weights / sum(weights)
    }
  }
  if (checkRowSums) {
    error <- abs(sum(init) - 1)
    for (i in 1:states) {
      for (t in 1:(if (seenByTime) length(x) else 1)) error <- max(error, abs(sum(probObs[i, , t]) - 1))
      for (t in 1:(if (movedByTime) length(x) - 1 else 1)) error <- max(error, abs(sum(probTrans[i, , t]) - 1))
    }
    if (error > 1e-6) stop("init, and each row of probObs and probTrans, must add up to 1")
  }
  logDensity + log(sum(weights))
})

HiddenMarkovDraw <- nimbleFunction(run = function(n, init, probObs = double(3), probTrans = double(3), len, checkRowSums,
                                                  seenByTime, movedByTime) {
  x <- numeric(n)
  state <- rcat(1, init)
  for (t in 1:n) {
    if (t > 1) state <- rcat(1, probTrans[state, , if (movedByTime) t - 1 else 1])
    x[t] <- rcat(1, probObs[state, , if (seenByTime) t else 1])
  }
  x
})

# Beta-binomial counts

LogBetaBinomial <- nimbleFunction(run = function(x, size, a, b) lchoose(size, x) + lbeta(x + a, size - x + b) - lbeta(a, b))

BetaBinomialDensity <- nimbleFunction(run = function(x, N, shape1, shape2, len) {
  logDensity <- 0
  for (j in 1:Counted(x, len)) {
    if (!is.na(x[j])) logDensity <- logDensity + LogBetaBinomial(x[j], N, At(shape1, j), At(shape2, j))
  }
  logDensity
})

BetaBinomialDraw <- nimbleFunction(run = function(n, N, shape1, shape2, len) rbinom(n, N, rbeta(n, shape1, shape2)))

# N-mixtures. Binomial counts weigh N by missed^N and a product of falling factorials of N. That product is a sum of single
# falling factorials, whose means are known. So with no Nmax the sum over all N has only as many terms as there are sightings.

MixtureDensity <- nimbleFunction(run = function(x, lambda, theta, hasTheta, prob, s, hasS, Nmin, Nmax, len) {
  counts <- numeric(Counted(x, len))
  logMissed <- 0
  logOdds <- 0
  for (j in 1:length(x)) {
    if (!is.na(x[j])) {
      if (x[j] < 0) stop("a count cannot be negative")
      counts[j] <- x[j]
      logMissed <- logMissed + log(1 - At(prob, j))
      logOdds <- logOdds + x[j] * logit(At(prob, j)) - lfactorial(x[j])
    }
  }
  if (Nmax == -1) {
    if (hasS | Nmin > max(counts)) stop("it needs Nmax, with beta-binomial counts or with Nmin")
    k <- max(counts):sum(counts)
    seen <- lambda * (1 - exp(logMissed))
    terms <- LogFallingProduct(counts) + k * (log(lambda) + logMissed)
    if (!hasTheta) return(logOdds - seen + LogSum(terms))
    terms <- terms + lgamma(1 / theta + k) - lgamma(1 / theta) + k * log(theta / (1 + theta * seen))
    return(logOdds - log(1 + theta * seen) / theta + LogSum(terms))
  }
  if (Nmax < max(counts, Nmin)) stop("Nmax is below Nmin or a count")
  N <- max(counts, Nmin):Nmax
  terms <- if (hasTheta) dnbinom(N, 1 / theta, 1 / (1 + theta * lambda), log = 1) else N * log(lambda) - lfactorial(N)
  fixed <- 0
  for (j in 1:length(x)) {
    if (!is.na(x[j])) {
      if (hasS) terms <- terms + LogBetaBinomial(x[j], N, s * At(prob, j), s * (1 - At(prob, j)))
      fixed <- fixed + lfactorial(N) - lfactorial(N - x[j])
    }
  }
  total <- if (hasS) LogSum(terms) else logOdds + LogSum(terms + fixed + N * logMissed)
  if (hasTheta) total else total - lambda
})

MixtureDraw <- nimbleFunction(run = function(n, lambda, theta, hasTheta, prob, s, hasS, Nmin, Nmax, len) {
  N <- if (hasTheta) rnbinom(1, 1 / theta, 1 / (1 + theta * lambda)) else rpois(1, lambda)
  x <- numeric(n)
  for (j in 1:n) x[j] <- rbinom(1, N, if (hasS) rbeta(1, s * At(prob, j), s * (1 - At(prob, j))) else At(prob, j))
  x
})

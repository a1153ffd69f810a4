# The functions of NIMBLE that scripts call in R itself, to simulate data and to make starting values.

ilogit <- function(x) stats::plogis(x)
expit <- ilogit
logit <- function(x) stats::qlogis(x)
iprobit <- function(x) stats::pnorm(x)
probit <- function(x) stats::qnorm(x)
icloglog <- function(x) -expm1(-exp(x))
cloglog <- function(x) log(-log1p(-x))
pow <- function(x, y) x^y
inprod <- function(v1, v2) sum(v1 * v2)
inverse <- function(x) solve(x)

on_scale <- function(log_density, log) {
  if (log) log_density else exp(log_density)
}

# By inversion, with one uniform number a draw, so that a seed simulates the data that it does in NIMBLE.
rcat <- function(n = 1, prob) {
  1 + findInterval(stats::runif(n) * sum(prob), cumsum(prob)[-length(prob)], left.open = TRUE)
}

dcat <- function(x, prob, log = FALSE) {
  on_scale(base::log(c(prob / sum(prob), 0)[match(x, seq_along(prob), length(prob) + 1)]), log)
}

rdirch <- function(n = 1, alpha) {
  weights <- stats::rgamma(length(alpha), alpha)
  weights / sum(weights)
}

ddirch <- function(x, alpha, log = FALSE) {
  on_scale(lgamma(sum(alpha)) - sum(lgamma(alpha)) + sum(((alpha - 1) * base::log(x))[alpha != 1]), log)
}

rmulti <- function(n = 1, size, prob) {
  as.double(stats::rmultinom(1, size, prob))
}

dmulti <- function(x, size = sum(x), prob, log = FALSE) {
  on_scale(if (size == sum(x)) stats::dmultinom(x, size, prob, log = TRUE) else -Inf, log)
}

rinvgamma <- function(n = 1, shape, scale = 1, rate = 1 / scale) {
  1 / stats::rgamma(n, shape, scale = rate)
}

dinvgamma <- function(x, shape, scale = 1, rate = 1 / scale, log = FALSE) {
  on_scale(stats::dgamma(1 / x, shape, scale = rate, log = TRUE) - 2 * base::log(abs(x)), log)
}

rmnorm_chol <- function(n = 1, mean, cholesky, prec_param = TRUE) {
  scores <- stats::rnorm(nrow(cholesky))
  mean + drop(if (prec_param) backsolve(cholesky, scores) else crossprod(cholesky, scores))
}

dmnorm_chol <- function(x, mean, cholesky, prec_param = TRUE, log = FALSE) {
  scores <- if (prec_param) cholesky %*% (x - mean) else backsolve(cholesky, x - mean, transpose = TRUE)
  on_scale((2 * prec_param - 1) * sum(base::log(diag(cholesky))) + sum(stats::dnorm(scores, log = TRUE)), log)
}

# What words mean inside run code, where that is not what they mean in R.
run_code_words <- function() {
  filled <- function(length = 0, value = 0, ...) rep_len(value, length)
  shaped <- function(value = 0, dim = c(1, 1), ...) array(value, dim)
  table <- function(value = 0, nrow = ceiling(length(value) / ncol), ncol, ...) {
    if (missing(ncol)) {
      ncol <- if (missing(nrow)) 1 else ceiling(length(value) / nrow)
    }
    array(value, c(nrow, ncol))
  }
  rounded <- function(x) sign(x) * floor(abs(x) + 0.5)
  step <- function(x) as.double(x >= 0)
  equals <- function(x, y) as.double(x == y)
  resize <- function(x, ..., copy = TRUE, fillZeros = TRUE) {
    kept <- c(x, numeric(prod(...)))[seq_len(prod(...))]
    assign(deparse(substitute(x)), if (length(c(...)) > 1) array(kept, c(...)) else kept, parent.frame())
  }
  say <- function(...) cat(..., "\n", sep = "")
  list(
    returnType = function(...) NULL, numeric = filled, integer = filled, logical = filled, nimNumeric = filled,
    nimInteger = filled, nimLogical = filled, array = shaped, nimArray = shaped, matrix = table, nimMatrix = table, nimC = c,
    nimRep = rep, nimSeq = seq, dim = function(x) dim(x) %||% length(x), nimDim = function(x) dim(x) %||% length(x),
    round = rounded, nimRound = rounded, step = step, nimStep = step, equals = equals, nimEquals = equals, print = say,
    nimPrint = say, nimCat = cat, nimStop = stop, phi = iprobit, cube = function(x) x^3, loggam = lgamma, logfact = lfactorial,
    pow_int = function(x, y) x^round(y), logdet = function(x) c(determinant(x)$modulus), asRow = function(x) t(c(x)),
    asCol = function(x) cbind(c(x)), any_na = anyNA, any_nan = function(x) any(is.nan(x)), ADbreak = identity,
    setSize = resize
  )
}

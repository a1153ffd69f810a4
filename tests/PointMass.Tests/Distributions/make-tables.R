#!/usr/bin/env Rscript
# Writes the values that the tests hold the laws and functions against. Run it from this folder; it needs rjags.
suppressMessages(library(rjags))
load.module("glm", quiet = TRUE)
number <- function(x) sub("Inf", "Infinity", sprintf("%.16g", x))
numbers <- function(x) paste(number(x), collapse = " ")
laws <- "law,arguments,x,log_density,log_below,log_above"
truncated <- "law,arguments,lower,upper,x,log_density,cdf"

# d and p are R's functions, which take the arguments in ... ; `arguments` are JAGS's.
law <- function(name, arguments, x, d, p, ...) {
  laws <<- c(laws, paste(name, numbers(arguments), number(x), number(d(x, ..., log = TRUE)),
    number(p(x, ..., log.p = TRUE)), number(p(x, ..., lower.tail = FALSE, log.p = TRUE)), sep = ","))
}
# For the laws that R lacks: plain d and p of x alone.
plain <- function(name, arguments, x, d, p) {
  law(name, arguments, x, function(x, log) base::log(d(x)), function(x, lower.tail = TRUE, log.p) log(if (lower.tail) p(x) else 1 - p(x)))
}
finite <- function(name, arguments, x, values, mass) {
  plain(name, arguments, x, function(x) sapply(x, function(k) sum(mass[values == k])),
        function(x) sapply(x, function(k) 1 - sum(mass[values > k]) / sum(mass)))
}

law("dnorm", c(1, 4), c(-300, -17, -1, 1, 1.3, 18, 19, 1e4), dnorm, pnorm, 1, 0.5)
law("dlnorm", c(1, 4), c(-1, 0, 1e-9, 2, 9, 1e20), dlnorm, plnorm, 1, 0.5)
for (k in c(0.5, 3, 200)) {
  law("dt", c(1, 4, k), c(-1e6, -2, 1, 1.001, 3, 80), function(x, log) dt(2 * (x - 1), k, log = TRUE) + base::log(2),
      function(x, ...) pt(2 * (x - 1), k, ...))
}
for (shape in c(0.001, 0.4, 1, 3.5)) law("dgamma", c(shape, 2), c(-1, 1e-200, 0.01, 0.7, 3, 900), dgamma, pgamma, shape, 2)
law("dgamma", c(1e5, 2), c(100, 49900, 50000, 50200, 1e5), dgamma, pgamma, 1e5, 2)
law("dchisqr", 5, c(-1, 0, 0.2, 5, 300), dchisq, pchisq, 5)
law("dexp", 3, c(-1, 0, 1e-12, 0.5, 1000), dexp, pexp, 3)
law("dlogis", c(1, 4), c(-400, 0, 1, 1.2, 400), dlogis, plogis, 1, 0.25)
law("dweib", c(1.5, 8), c(-1, 1e-8, 0.2, 1, 50), dweibull, pweibull, 1.5, 0.25)
law("dunif", c(-1, 3), c(-2, -1, 0, 3, 4), dunif, punif, -1, 3)
for (s in list(c(0.01, 0.02), c(1, 1), c(2, 5), c(3000, 2000))) law("dbeta", s, c(-1, 1e-30, 0.2, 0.6, 0.99, 2), dbeta, pbeta, s[1], s[2])
law("df", c(3, 7), c(-1, 0.01, 1, 1e5), df, pf, 3, 7)
for (p in c(0, 0.3, 1)) law("dbern", p, -1:2, dbinom, pbinom, 1, p)
for (p in c(0, 0.3, 1)) for (n in c(0, 12)) law("dbin", c(p, n), c(-1, 0, 1, 5, 12, 13), dbinom, pbinom, n, p)
law("dbin", c(0.7, 1e5), c(69000, 69900, 70000, 70500), dbinom, pbinom, 1e5, 0.7)
law("dbin", c(0.1, 400), c(0, 30, 40, 90), dbinom, pbinom, 400, 0.1)
for (mean in c(0, 0.2, 7, 30)) law("dpois", mean, c(-1, 0, 1, 7, 400), dpois, ppois, mean)
law("dpois", 1e5, c(0, 99000, 1e5, 103000), dpois, ppois, 1e5)
for (a in list(c(0.3, 0), c(1, 2), c(0.3, 0.2), c(0.01, 40))) law("dnegbin", a, c(-1, 0, 1, 30, 4000), dnbinom, pnbinom, a[2], a[1])
plain("dinvgamma", c(3, 2), c(0.1, 1, 20), function(x) dgamma(1 / x, 3, 2) / x^2, function(x) pgamma(1 / x, 3, 2, lower.tail = FALSE))
plain("dgen.gamma", c(3, 2, 1.5), c(0.1, 1, 2), function(x) dgamma((2 * x)^1.5, 3) * 3 * sqrt(2 * x), function(x) pgamma((2 * x)^1.5, 3))
plain("ddexp", c(1, 3), c(-4, 1, 2), function(x) dexp(abs(x - 1), 3) / 2, function(x) 0.5 + sign(x - 1) * pexp(abs(x - 1), 3) / 2)
plain("dpar", c(2.5, 3), c(1, 3, 4, 50), function(x) dexp(log(x / 3), 2.5) / x, function(x) pexp(log(x / 3), 2.5))
plain("dnormmix", c(-1, 3, 9, 4, 0.25, 1, 1, 3, 0), c(-3, -1, 2, 9),
      function(x) dnorm(x, -1, 0.5) / 4 + dnorm(x, 3, 2) * 3 / 4, function(x) pnorm(x, -1, 0.5) / 4 + pnorm(x, 3, 2) * 3 / 4)
finite("dcat", c(2, 0, 1, 4, 1), 0:6, 1:5, c(2, 0, 1, 4, 1) / 8)
finite("dbetabin", c(2, 0.5, 9), c(-1, 0, 4, 9, 10), 0:9, choose(9, 0:9) * beta(0:9 + 2, 9:0 + 0.5) / beta(2, 0.5))
for (t in c(0, 1, 1.5, 2, 7)) finite("dinterval", c(t, 1, 2), -1:3, findInterval(t, 1:2, left.open = TRUE), 1)
for (condition in 0:1) finite("dconstraint", condition, 0:1, condition, 1)
law("dnchisqr", c(2, 1.5), c(-1, 0.01, 3, 12), dchisq, pchisq, 2, 1.5)
law("dnchisqr", c(0.5, 60), c(20, 60, 90), dchisq, pchisq, 0.5, 60)
law("dnt", c(0.5, 4, 3), c(-1, 0.4, 1.3, 4), function(x, log) dt(2 * x, 3, 1, log = TRUE) + base::log(2), function(x, ...) pt(2 * x, 3, 1, ...))
plain("dscaled.gamma", c(2, 3), c(0.01, 0.7, 50), function(x) dt(x^-0.5 / 2, 3) / 2 * x^-1.5, function(x) 2 * pt(-x^-0.5 / 2, 3))
law("dhyper", c(5, 3, 4, 1), 0:5, dhyper, phyper, 5, 3, 4)
finite("dhyper", c(5, 7, 4, 2.5), -1:5, 0:4, proportions(dhyper(0:4, 5, 7, 4) * 2.5^(0:4)))
finite("dordered.logit", c(0.3, -1, 1), 0:4, 1:3, diff(plogis(c(-Inf, -1, 1, Inf) - 0.3)))
finite("dordered.probit", c(0.3, -1, 1), 0:4, 1:3, diff(pnorm(c(-Inf, -1, 1, Inf) - 0.3)))
rates <- matrix(c(-0.3, 0.1, 0, 0.2, -0.5, 0, 0.1, 0.4, 0), 3)
finite("dmstate", c(2, 7.5, rates), 0:4, 1:3, with(eigen(7.5 * rates), vectors %*% diag(exp(values)) %*% solve(vectors))[2, ])
writeLines(laws, "laws.csv")

# Normalised by quadrature or summation of the density, so that no distribution function is involved.
confine <- function(name, arguments, lower, upper, x, d, ..., count = FALSE) {
  peak <- max(d(x, ..., log = TRUE))
  f <- function(x) exp(d(x, ..., log = TRUE) - peak)
  mass <- function(to) if (count) sum(f(ceiling(max(lower, 0)):min(to, 1e4))) else integrate(f, lower, to, rel.tol = 1e-11)$value
  truncated <<- c(truncated, paste(name, numbers(arguments), number(lower), number(upper), number(x),
    number(log(f(x) / mass(upper))), number(sapply(x, mass) / mass(upper)), sep = ","))
}
confine("dnorm", c(0, 1), 0, Inf, c(0.1, 2), dnorm)
confine("dnorm", c(0, 1), -1, 2, c(-1, 0, 2), dnorm)
confine("dnorm", c(0, 1), 50, Inf, c(50.001, 50.05), dnorm)
confine("dnorm", c(0, 1), -Inf, -50, c(-50.05, -50.001), dnorm)
confine("dnorm", c(0, 1), 60, 60.01, c(60.002, 60.009), dnorm)
confine("dnorm", c(0, 1e-6), 0, 1, c(0.25, 0.9), dnorm, 0, 1000)
confine("dt", c(0, 1, 1), 0, Inf, c(0.5, 30), dt, 1)
confine("dgamma", c(3, 2), 500, Inf, c(500.1, 502), dgamma, 3, 2)
confine("dgamma", c(300, 1), 5, 8, c(7.95, 7.999), dgamma, 300, 1)
confine("dbeta", c(2, 900), 0.7, 0.71, c(0.7001, 0.701), dbeta, 2, 900)
confine("dpois", 0.01, 1, Inf, 1:3, dpois, 0.01, count = TRUE)
confine("dpois", 4, 1.5, 5.5, 2:5, dpois, 4, count = TRUE)
confine("dpois", 2000, -Inf, 700, 698:700, dpois, 2000, count = TRUE)
confine("dbin", c(0.3, 12), 3, 3, 3, dbinom, 12, 0.3, count = TRUE)
confine("dnegbin", c(0.5, 2), 1500, Inf, c(1500, 1503), dnbinom, 2, 0.5, count = TRUE)
writeLines(truncated, "truncated.csv")

calls <- c(
  outer(c("abs", "exp", "ilogit", "icloglog", "phi", "round", "trunc", "step", "sin", "cos", "tan", "sinh", "cosh", "tanh", "arctan", "arcsinh"),
        c(-2.5, -0.5, 0, 0.3, 1.5, 2.5), paste),
  outer(c("log", "sqrt", "logit", "probit", "cloglog", "loggam", "logfact", "arcsin", "arccos", "arctanh"), c(0.001, 0.5, 0.9), paste),
  "arccosh 2", "pow 2 0.3", "pow -2 3", "equals 0.3 0.30000000000000004", "equals 1 1.000000001", "ifelse 0 1 2", "ifelse 1 1 2",
  "dnorm 1 0 4", "pnorm 1 0 4", "qnorm 0.9 0 4", "logdensity.gamma 2 3 4", "dpois 2 3", "ppois 2 3", "qpois 0.6 3", "pbin 2 0.3 9",
  "logdensity.hyper 2 5 7 4 2.5", "logdensity.nchisqr 3 2 1.5", "logdensity.scaled.gamma 0.7 2 3")
words <- strsplit(calls, " ")
lines <- sprintf("v[%d] <- %s(%s)", seq_along(words), sapply(words, `[`, 1), sapply(words, function(w) toString(w[-1])))
model <- jags.model(textConnection(c("model { z ~ dnorm(0, 1)", lines, "}")), quiet = TRUE)
values <- jags.samples(model, "v", 1, progress.bar = "none")$v
writeLines(c("function,arguments,value", paste(sub(" ", ",", calls), number(as.vector(values)), sep = ",")), "functions.csv")

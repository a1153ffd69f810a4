\name{nimble-maths}
\alias{logit}
\alias{ilogit}
\alias{expit}
\alias{probit}
\alias{iprobit}
\alias{cloglog}
\alias{icloglog}
\alias{pow}
\alias{inprod}
\alias{inverse}
\alias{dcat}
\alias{rcat}
\alias{ddirch}
\alias{rdirch}
\alias{dmulti}
\alias{rmulti}
\alias{dinvgamma}
\alias{rinvgamma}
\alias{dmnorm_chol}
\alias{rmnorm_chol}
\title{NIMBLE's links and laws, in R}
\description{
  Scripts for NIMBLE call these to simulate data and to make starting values.
}
\usage{
logit(x)
ilogit(x)
expit(x)
probit(x)
iprobit(x)
cloglog(x)
icloglog(x)
pow(x, y)
inprod(v1, v2)
inverse(x)
dcat(x, prob, log = FALSE)
rcat(n = 1, prob)
ddirch(x, alpha, log = FALSE)
rdirch(n = 1, alpha)
dmulti(x, size = sum(x), prob, log = FALSE)
rmulti(n = 1, size, prob)
dinvgamma(x, shape, scale = 1, rate = 1 / scale, log = FALSE)
rinvgamma(n = 1, shape, scale = 1, rate = 1 / scale)
dmnorm_chol(x, mean, cholesky, prec_param = TRUE, log = FALSE)
rmnorm_chol(n = 1, mean, cholesky, prec_param = TRUE)
}
\arguments{
  \item{x, y, v1, v2}{Numbers; for \code{inverse()}, a matrix.}
  \item{n}{The number of draws. A law of a vector gives one.}
  \item{prob, alpha, size, shape, scale, rate, mean}{The law's parameters.}
  \item{cholesky, prec_param}{An upper Cholesky factor, and whether it is that of the precision or of the covariance.}
  \item{log}{Whether to give the log of the density.}
}
\value{Numbers.}

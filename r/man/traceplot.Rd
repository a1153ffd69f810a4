\name{traceplot}
\alias{traceplot}
\alias{densityplot}
\alias{whiskerplot}
\alias{pp.check}
\alias{plot.pointmass}
\title{Plot a fit}
\description{
  Traces, densities, intervals and a posterior predictive check, with jagsUI's arguments. Given anything but a fit,
  \code{traceplot()} and \code{densityplot()} call their namesakes in coda and lattice.
}
\usage{
traceplot(x, parameters = NULL, Rhat_min = NULL, layout = NULL, ask = NULL, ...)

densityplot(x, parameters = NULL, layout = NULL, ask = NULL, ...)

\method{plot}{pointmass}(x, parameters = NULL, ask = NULL, ...)

whiskerplot(x, parameters, quantiles = c(0.025, 0.975), zeroline = TRUE, ...)

pp.check(x, observed, simulated, xlab = "Observed data", ylab = "Simulated data",
         main = "Posterior predictive check", ...)
}
\arguments{
  \item{x}{A result of \code{pointmass()}, \code{jags()}, \code{autojags()} or \code{r2jags()}, or a \code{BUGSoutput}.}
  \item{parameters}{Variables, elements or ranges, such as \code{c("sigma", "x[2:5]", "b[c(1, 3)]", "N[1, ]")}. By default, all.}
  \item{Rhat_min}{Plot only columns whose R-hat is at least this.}
  \item{layout}{The rows and columns of a page, or one number for both.}
  \item{ask}{Whether to wait before each new page. By default, only on a screen.}
  \item{quantiles}{The two ends of the whiskers.}
  \item{zeroline}{Whether to draw a line at zero.}
  \item{observed, simulated}{The names of the monitored discrepancies of the data and of their replicates.}
  \item{xlab, ylab, main}{Labels.}
  \item{...}{For \code{whiskerplot()} and \code{pp.check()}, arguments of \code{\link[graphics]{plot.default}}.}
}
\value{\code{pp.check()} gives the share of draws in which \code{simulated} is above \code{observed}.}

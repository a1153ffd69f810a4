\name{as.array.pointmass}
\alias{as.array.pointmass}
\alias{as.matrix.pointmass}
\alias{as.mcmc.list.pointmass}
\alias{as_draws.pointmass}
\alias{loo.pointmass}
\alias{waic.pointmass}
\title{Hand a fit to other packages}
\description{
  Any fit goes as it is to \code{coda::as.mcmc.list()}, to \code{posterior::as_draws_df()} and its relatives, to bayesplot's
  \code{mcmc_} functions, and to \code{loo::loo()} and \code{loo::waic()}. The last two take \code{variables} and
  \code{by_row}, as \code{\link{log_likelihood}} does.
}
\usage{
\method{as.array}{pointmass}(x, ...)

\method{as.matrix}{pointmass}(x, ...)

\method{as.mcmc.list}{pointmass}(x, ...)
}
\arguments{
  \item{x}{A result of \code{pointmass()}, \code{jags()}, \code{autojags()} or \code{r2jags()}.}
  \item{...}{Not used. Any such argument gets a warning.}
}
\details{
  The log-likelihoods are conditional on the states. So \code{loo()} estimates how well the model fills a gap in a series, and not
  how well it forecasts.
}
\value{An array of iterations, chains and columns; a matrix with the chains stacked; or an \code{mcmc.list}.}

\name{run.jags}
\alias{run.jags}
\alias{extend.jags}
\alias{combine.mcmc}
\alias{runjags.options}
\title{Run a script written for runjags}
\description{
  \code{run.jags()} fits a model, and \code{extend.jags()} draws more. Comments in the model that start with \code{#data#},
  \code{#inits#} or \code{#monitor#} name further data, starting values and monitors. \code{runjags.options()} does nothing.
}
\usage{
run.jags(model, monitor = NA, data = NA, n.chains = NA, inits = NA,
         burnin = 4000, sample = 10000, adapt = 1000, noread.monitor = NULL,
         jags = NULL, silent.jags = FALSE, modules = "", factories = "",
         summarise = TRUE, thin = 1, method = "rjags", ...)

extend.jags(runjags.object, add.monitor = character(),
            drop.monitor = character(),
            combine = length(c(add.monitor, drop.monitor)) == 0, burnin = 0,
            sample = 10000, adapt = 1000, silent.jags = FALSE, summarise = TRUE,
            thin = runjags.object$thin, method = NA, ...)

combine.mcmc(mcmc.objects, vars = NA, ...)

runjags.options(...)
}
\arguments{
  \item{model}{The model, in any form that \code{\link{pointmass}} takes.}
  \item{monitor, add.monitor, drop.monitor}{Variables, \code{"deviance"}, or \code{"dic"} for Plummer's penalties.}
  \item{data, inits}{As for \code{\link{jags.model}}, or text in the format of \code{\link{dump}}.}
  \item{n.chains}{By default one for each list of starting values, or 2.}
  \item{burnin, adapt}{These affect only how the draws are numbered.}
  \item{sample, thin}{Each chain gives \code{sample} draws. The thinning is a limit, as for \code{\link{jags}}.}
  \item{silent.jags}{Whether to hide progress.}
  \item{summarise}{Whether to work out the summaries now.}
  \item{runjags.object}{A result of \code{run.jags()}.}
  \item{combine}{Whether to keep the earlier draws too.}
  \item{mcmc.objects}{A result of \code{run.jags()}, or an \code{mcmc.list}, whose chains are to be joined.}
  \item{vars}{Parts of the names of the columns to keep.}
  \item{noread.monitor, jags, modules, factories, method}{These steer JAGS, and have no effect.}
  \item{...}{Ignored, with a warning.}
}
\value{
  A list of class \code{"runjags"}, with \code{mcmc}, \code{summaries}, \code{summary}, \code{hpd}, \code{mcse}, \code{psrf},
  \code{autocorr}, \code{crosscorr}, \code{dic} and the settings. It has methods for \code{print}, \code{summary}, \code{plot},
  \code{as.mcmc} and \code{as.mcmc.list}, which take \code{vars}.
}

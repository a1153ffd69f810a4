\name{jags.model}
\alias{jags.model}
\alias{update.pointmass_model}
\alias{adapt}
\alias{coda.samples}
\alias{load.module}
\alias{jags.samples}
\alias{dic.samples}
\alias{diffdic}
\alias{parallel.seeds}
\alias{coef.pointmass_model}
\title{Run a script written for rjags}
\description{
  \code{jags.model()} compiles a model, and \code{coda.samples()} draws from it. The sampler warms up by itself at the first draw,
  so \code{update()} only counts iterations, and \code{adapt()} and \code{load.module()} do nothing.
}
\usage{
jags.model(file, data = NULL, inits, n.chains = 1, n.adapt = 1000, quiet = FALSE)

\method{update}{pointmass_model}(object, n.iter = 1, by, progress.bar, ...)

adapt(object, n.iter, end.adaptation = FALSE, ...)

coda.samples(model, variable.names = NULL, n.iter, thin = 1, na.rm = TRUE, ...)

jags.samples(model, variable.names, n.iter, thin = 1, type = "trace",
             force.list = FALSE, ...)

dic.samples(model, n.iter, thin = 1, type = "pD", ...)

diffdic(dic1, dic2)

\method{coef}{pointmass_model}(object, chain = 1, ...)

parallel.seeds(factory, nchain)

load.module(name, path, quiet = FALSE)
}
\arguments{
  \item{file}{The model, in any form that \code{\link{pointmass}} takes.}
  \item{data}{A named list or an environment.}
  \item{inits}{A named list, one for each chain, or a function that gives one and may have the argument \code{chain}. If every
    chain has a \code{.RNG.seed}, those decide the draws. Otherwise \code{set.seed()} does.}
  \item{n.chains}{The number of chains.}
  \item{n.adapt}{Affects only how the draws are numbered.}
  \item{quiet}{Whether to hide progress.}
  \item{object, model}{A result of \code{jags.model()}.}
  \item{variable.names}{Variables, parts of them such as \code{"x[2:3]"}, or \code{"deviance"}.}
  \item{n.iter, thin}{Each chain gives \code{floor(n.iter / thin)} draws. The thinning is a limit, as for \code{\link{jags}}.}
  \item{na.rm}{Whether to leave out columns that have \code{NA}.}
  \item{type}{For \code{jags.samples()}, \code{"trace"}, \code{"mean"} or \code{"variance"}. With \code{"mean"}, the names
    \code{"deviance"}, \code{"pD"}, \code{"popt"} and \code{"WAIC"} give a value for each observation. For
    \code{dic.samples()}, \code{"pD"} or \code{"popt"}.}
  \item{force.list}{Whether to give a list for each type even if there is only one.}
  \item{dic1, dic2}{Results of \code{dic.samples()}.}
  \item{chain}{The number of a chain.}
  \item{nchain}{The number of seeds.}
  \item{by, progress.bar, end.adaptation, factory, name, path}{These steer JAGS, and have no effect.}
  \item{...}{\code{progress.bar = "none"} hides progress. Others are ignored, with a warning.}
}
\value{
  \code{coda.samples()} gives an \code{mcmc.list}, with the variables in alphabetical order. A further call
  with the same variables
  goes on with the same chains; one with others warms up new chains. A model's \code{state()} has the last draw of the monitored
  variables, and \code{coef()} gives a draw of every unknown.

  \code{jags.samples()} gives a list of \code{mcarray}s. \code{dic.samples()} gives each observation's mean \code{deviance} and
  \code{penalty}.
}

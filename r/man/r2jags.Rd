\name{r2jags}
\alias{r2jags}
\alias{r2autojags}
\alias{jags.parallel}
\alias{recompile}
\alias{attach.jags}
\alias{detach.jags}
\alias{update.pointmass_r2jags}
\title{Run a script written for R2jags}
\description{
  \code{r2jags()} and \code{r2autojags()} are R2jags's \code{jags()} and \code{autojags()}, whose names jagsUI's have here. A
  script for R2jags starts with \code{library(pointmass); jags <- r2jags; autojags <- r2autojags}.
}
\usage{
r2jags(data, inits, parameters.to.save, model.file = "model.bug", n.chains = 3,
       n.iter = 2000, n.burnin = floor(n.iter / 2),
       n.thin = max(1, floor((n.iter - n.burnin) / 1000)), DIC = TRUE,
       pD = FALSE, n.iter.pd = NULL, n.adapt = 100, working.directory = NULL,
       jags.seed = 123, refresh = n.iter / 50, progress.bar = "text",
       digits = 5, RNGname = "Wichmann-Hill", jags.module = c("glm", "dic"),
       quiet = FALSE, checkMissing = FALSE)

jags.parallel(data, inits, parameters.to.save, model.file = "model.bug",
              n.chains = 2, n.iter = 2000, n.burnin = floor(n.iter / 2),
              n.thin = max(1, floor((n.iter - n.burnin) / 1000)),
              n.cluster = n.chains, DIC = TRUE, working.directory = NULL,
              jags.seed = 123, digits = 5, RNGname = "Wichmann-Hill",
              jags.module = c("glm", "dic"), export_obj_names = NULL,
              envir = .GlobalEnv)

\method{update}{pointmass_r2jags}(object, n.iter = 1000, n.thin = 1, refresh = n.iter / 50,
       progress.bar = "text", ...)

r2autojags(object, n.iter = 1000, n.thin = 1, Rhat = 1.1, n.update = 2,
           refresh = n.iter / 50, progress.bar = "text", ...)

recompile(object, n.iter = 100, refresh = n.iter / 50, progress.bar = "text")

attach.jags(x, overwrite = NA)

detach.jags()
}
\arguments{
  \item{data}{A named list, the names of objects in the caller's frame, or the path of a data file.}
  \item{inits, parameters.to.save, model.file, n.chains, n.iter, n.burnin, n.thin, DIC}{As for \code{\link{jags}}.}
  \item{pD}{Whether \code{BUGSoutput$pD} is Plummer's penalty, with which \code{DIC2} is then worked out.}
  \item{working.directory}{A folder in which to look for the model's file and the data's.}
  \item{jags.seed}{Decides the draws of \code{jags.parallel()}. For \code{r2jags()}, \code{set.seed()} does.}
  \item{progress.bar, quiet}{\code{"none"} or \code{TRUE} hides progress.}
  \item{n.cluster}{The most threads to use.}
  \item{envir}{Where \code{jags.parallel()} looks up the data's names. If it is not given, the caller's frame.}
  \item{object, x}{A result of \code{r2jags()}.}
  \item{overwrite}{Whether to remove global objects that would hide the attached draws. Otherwise they get a warning.}
  \item{Rhat, n.update}{At most \code{n.update} updates are made, until no R-hat is above \code{Rhat}.}
  \item{n.iter.pd, n.adapt, refresh, digits, RNGname, jags.module, checkMissing, export_obj_names}{These steer JAGS, and have no effect.}
  \item{...}{Ignored, with a warning.}
}
\value{
  A list of class \code{"rjags"}, with \code{model}, \code{BUGSoutput}, \code{parameters.to.save}, \code{model.file},
  \code{n.iter} and \code{DIC}. In \code{BUGSoutput}, the rows of \code{sims.list} and \code{sims.matrix} are in the chains'
  order, and \code{pV} is half the variance of the deviance, as is \code{pD} by default. As in R2jags, \code{sims.list},
  \code{mean}, \code{sd} and \code{median} leave out subscripts that no element has: a variable defined over \code{2:T} has
  \code{T - 1} cells. Updates give only the new draws, and need no \code{recompile()}.
}

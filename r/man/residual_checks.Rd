\name{residual_checks}
\alias{residual_checks}
\alias{residuals.pointmass}
\alias{fitted.pointmass}
\alias{filtered}
\title{Residuals, fitted values and filtered states}
\description{
  A filter goes forwards through time, and holds each observation against its forecast from all earlier ones. The results are
  averaged over the posterior of the parameters. One pass serves all four functions.
}
\usage{
\method{residuals}{pointmass}(object, type = c("quantile", "response"), ...)

\method{fitted}{pointmass}(object, ...)

residual_checks(fit, along = NULL, seed = NULL, quiet = FALSE)

filtered(fit, along = NULL, seed = NULL, quiet = FALSE)
}
\arguments{
  \item{object, fit}{A result of \code{pointmass()}, \code{jags()}, \code{autojags()} or \code{r2jags()}.}
  \item{type}{A quantile residual is the normal quantile of the forecast's probability of a smaller value, randomised for a count.
    Under a right model these are independent and standard normal. A response residual is the observation less its fitted value.}
  \item{along}{The subscript that is time: a loop's counter, or such as \code{"y[,j]"}.}
  \item{seed}{Fixes the results. By default, the fit's seed.}
  \item{quiet}{Whether to hide progress.}
  \item{...}{\code{along}, \code{seed} and \code{quiet}. Any other argument gets a warning.}
}
\details{
  If the model has no usable filter, a warning says so. The quantile residuals then come from one joint draw of all the unknowns,
  and there are no fitted values and no filtered states.
}
\value{
  \code{residuals()} and \code{fitted()} give a vector or an array with the observed variable's subscripts, and \code{NA} in its
  gaps. With several observed variables, they give a named list of those. A fitted value is the mean of the one-step forecast.

  \code{residual_checks()} gives a list of \code{findings}, a sentence for each thing that the residuals show to be wrong;
  \code{method}; and \code{residuals}, a data frame with each observation's forecast, residual, time and label. A right model has
  any finding at most 1 time in 20.

  \code{filtered()} gives a data frame that summarises each monitored state, given the data up to its time.

  For fits with \code{by}, \code{residuals()} and \code{fitted()} give a list by group, and the data frames start with
  \code{group}.
}
\seealso{\code{\link{hindcast}}; \code{\link{report}}, which then plots all of this}
\examples{
model <- "model {
  s ~ dunif(0, 500)
  x[1] ~ dnorm(1000, 1.0E-5)
  for (t in 2:length(y)) { x[t] ~ dnorm(x[t - 1], pow(s, -2)) }
  for (t in 1:length(y)) { y[t] ~ dnorm(x[t], pow(120, -2)) }
}"
if (!inherits(try(find_engine(), silent = TRUE), "try-error")) {
  fit <- pointmass(model, list(y = Nile))
  print(residual_checks(fit))
  acf(residuals(fit))
  tail(filtered(fit), 3)
}
}

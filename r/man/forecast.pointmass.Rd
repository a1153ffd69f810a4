\name{forecast.pointmass}
\alias{forecast.pointmass}
\alias{forecast}
\alias{derive}
\alias{predictive}
\alias{log_likelihood}
\alias{report}
\title{Forecasts, formulas, replicates, log-likelihoods and the report}
\description{The engine works these out from the draws of any fit.}
\usage{
\method{forecast}{pointmass}(object, steps, future = NULL, seed = NULL, ...,
         along = NULL, scenario = NULL, probs = NULL, hub = FALSE)

derive(fit, ..., probs = NULL)

predictive(fit, variables = NULL)

log_likelihood(fit, variables = NULL, by_row = FALSE)

report(fit, file = NULL, browse = interactive())
}
\arguments{
  \item{object, fit}{A result of \code{pointmass()}, \code{jags()}, \code{autojags()} or \code{r2jags()}.}
  \item{steps}{How many times to go on for.}
  \item{future}{The covariates at the new times: a named list, a data frame, or the paths of data files. Rows are matched by
    their times, if they have any, and factors by the names of their levels.}
  \item{along}{The subscript that is time: a loop's counter, or such as \code{"y[,j]"}.}
  \item{scenario}{A name under which the run keeps this forecast beside others, as its report shows.}
  \item{probs}{Probabilities whose quantiles to add to the summary.}
  \item{hub}{Whether to add \code{hub}, a data frame in the long layout that forecast hubs take.}
  \item{by_row}{Whether to give one value for each animal or site, with its states summed out.}
  \item{seed}{Fixes the forecast's draws. By default, the fit's seed.}
  \item{variables}{The observed variables to take. By default, all.}
  \item{file}{Where to put a copy of the report, which is one HTML file. Without it, the report lasts as long
    as the run's folder.}
  \item{browse}{Whether to open the report in a browser.}
  \item{...}{For \code{derive()}, variables of the model or formulas in BUGS, as text and perhaps with names:
    \code{ratio = "B / Bmsy"}. For \code{forecast()}, any such argument gets a warning.}
}
\details{
  These need the run's folder, and the draws of the unknowns that the new values depend on. If the monitors left one out, or the
  fit comes from another R session and its folder was temporary, the model is fitted again with the default
  monitors, and a message
  says so. The result is then of the same posterior, but its rows do not pair with the fit's.
}
\value{
  \code{forecast()} and \code{derive()} give a list of \code{summary}, a data frame, and \code{draws}. Those draws, and the results of
  \code{predictive()} and \code{log_likelihood()}, are arrays of iterations, chains and columns. \code{report()} gives the path.
}

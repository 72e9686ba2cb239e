\name{sveir_run}
\alias{sveir_run}
\alias{sveir_sweep}
\alias{sveir_sensitivity}
\alias{sveir_optimize}
\alias{sveir_allocate}
\alias{sveir_calibrate}
\title{Compare, sweep, optimise and fit}
\description{
\describe{
\item{\code{sveir_run}}{compares a scenario's policies on shared random numbers.}
\item{\code{sveir_sweep}}{compares them over many parameter values.}
\item{\code{sveir_sensitivity}}{finds which parameters matter.}
\item{\code{sveir_optimize}}{searches for the best policy.}
\item{\code{sveir_allocate}}{finds the ages to vaccinate, and divides a dose budget.}
\item{\code{sveir_calibrate}}{fits parameters to observed values.}
}
}
\usage{
sveir_run(scenario, ..., out = NULL, quiet = FALSE)
sveir_sweep(scenario, ..., out = NULL, quiet = FALSE)
sveir_sensitivity(scenario, ..., out = NULL, quiet = FALSE)
sveir_optimize(scenario, ..., out = NULL, quiet = FALSE)
sveir_allocate(scenario, ..., out = NULL, quiet = FALSE)
sveir_calibrate(scenario, ..., out = NULL, quiet = FALSE)
}
\arguments{
\item{scenario}{The name of a built-in (see \code{\link{sveir_list}}), a \file{.toml} file, or the \file{manifest.json} of a result.}
\item{...}{The command's options, such as \code{replicates}, \code{seed}, \code{set}, \code{policy}, \code{vary} and \code{observed}.
\link{sveir-package} says how they are written, and \command{sveir COMMAND --help} lists them.}
\item{out}{The folder in which to store the result. By default it is a temporary one, which lasts for the session. With \code{out}, the same
call resumes a sweep that was stopped.}
\item{quiet}{Whether to show no progress and no notes.}
}
\value{
A \code{\link{sveir_result}}.
}
\examples{
if (nzchar(Sys.getenv("SVEIR")) || nzchar(Sys.which("sveir"))) withAutoprint({
  result <- sveir_run("greece", replicates = 50, set = list(rt = 1.2))
  subset(result$summary, outcome == "deaths" & age_group == "all" & versus != "")

  by_rt <- sveir_sweep("greece", vary = list(rt = c(1.1, 1.3)), deterministic = TRUE)
  head(by_rt$summary)

  # These counts are made up.
  deaths <- data.frame(week = as.Date("2021-02-01") + 7 * 0:4,
                       deaths = c(471, 583, 602, 679, 648))
  fit <- sveir_calibrate("greece", observed = deaths, outcome = "deaths",
                         covers = "week-from", vary = list(rt = "0.8:2"))
  fit$parameters
  sveir_run(file.path(fit$folder, "fitted.toml"), deterministic = TRUE)
})
}

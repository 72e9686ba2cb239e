\name{sveir_init}
\alias{sveir_init}
\alias{sveir_check}
\alias{sveir_inspect}
\alias{sveir_list}
\title{Start a scenario, and see how it is read}
\description{
\code{sveir_list} lists the built-in scenarios. \code{sveir_init} writes a scenario to edit, from a built-in or from your own tables.
\code{sveir_check} refuses a scenario as a run would, or prints what was understood of it. \code{sveir_inspect} gives a table as a scenario
would read it.
}
\usage{
sveir_list()
sveir_init(scenario = NULL, ..., out = ".", quiet = FALSE)
sveir_check(scenario, ..., quiet = FALSE)
sveir_inspect(kind, table, ..., quiet = FALSE)
}
\arguments{
\item{scenario}{For \code{sveir_init}, the built-in to copy. For \code{sveir_check}, a built-in or a \file{.toml} file.}
\item{...}{The command's options, such as \code{population}, \code{contacts}, \code{supply} and \code{select}; see \link{sveir-package}.}
\item{out}{A \file{.toml} file, or a folder for it. The scenario refers to its tables, so data frames are saved beside it.}
\item{quiet}{Whether to print nothing.}
\item{kind}{\code{"population"}, \code{"contacts"}, \code{"supply"} or \code{"series"}.}
\item{table}{A file, a data frame or a matrix.}
}
\value{
\code{sveir_init} gives the paths that it wrote, the scenario's first. \code{sveir_check} gives its text, invisibly. The others give data
frames.
}
\examples{
if (nzchar(Sys.getenv("SVEIR")) || nzchar(Sys.which("sveir"))) withAutoprint({
  sveir_list()
  people <- data.frame(age = c("0-19", "20-64", "65+"), people = c(2e6, 6e6, 2e6))
  sveir_inspect("population", people)
  files <- sveir_init(population = people, out = tempfile(fileext = ".toml"))
  sveir_check(files[[1]])
})
}

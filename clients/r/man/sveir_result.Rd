\name{sveir_result}
\alias{sveir_result}
\alias{sveir_read}
\alias{sveir_export}
\alias{sveir_report}
\alias{sveir_show}
\title{Results, their tables and their reports}
\description{
\code{sveir_read} opens a stored result, whether R, Python or the command line made it, and \code{sveir_export} gives one of its tables.
\code{sveir_report} draws its report again. \code{sveir_show} opens the report in the viewer or a browser.

In Jupyter, and in R Markdown or Quarto with HTML output, a result prints as its report.
}
\usage{
sveir_read(folder)
sveir_export(folder, table, partial = FALSE)
sveir_report(folder, quiet = FALSE)
sveir_show(result)
}
\arguments{
\item{folder}{The folder of a result.}
\item{table}{The name of a table, such as \code{"summary"} or \code{"daily"}.}
\item{partial}{Whether the table of a sweep may lack the parts that are not finished.}
\item{quiet}{Whether to show no notes.}
\item{result}{A result.}
}
\value{
\code{sveir_export} gives a data frame. The others give a result, which has:
\item{summary, daily, ...}{Each stored table, as a data frame. It is read when it is first asked for.}
\item{tables}{Their names.}
\item{rows}{What the command prints with \code{--format csv}. For a run or a sweep, that is the summary.}
\item{text, notes}{What the command printed for reading, and its notes and warnings.}
\item{folder, report}{The paths of the folder and of the report's page.}
\item{manifest}{What made the result: the command, the seed, the whole scenario and so on.}

A fit with \code{method = "posterior"} has the table \code{draws}. The functions of \pkg{posterior}, such as \code{as_draws_df} and
\code{summarise_draws}, take that table or the result itself.
}
\examples{
if (nzchar(Sys.getenv("SVEIR")) || nzchar(Sys.which("sveir"))) withAutoprint({
  folder <- sveir_run("greece", deterministic = TRUE, policy = "delay-0", keep = "daily")$folder
  sveir_read(folder)$tables
  head(sveir_export(folder, "daily"))
})
}

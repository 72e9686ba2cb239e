# Shows a result's report in a viewer, a notebook or a knitted document.

sveir_show <- function(result) {
  if (is.null(result$report)) {
    fail(sprintf("there is no report in '%s' yet.", result$folder))
  }
  # RStudio's viewer shows only what is in the session's temporary folder.
  page <- tempfile("report-", fileext = ".html")
  file.copy(result$report, page)
  view <- getOption("viewer", utils::browseURL)
  view(page)
  invisible(result)
}

# A frame keeps the page's styles and the notebook's apart.
report_frame <- function(obj, ...) {
  if (is_replaced(state_of(obj)) || is.null(obj$report)) {
    return(NULL)
  }
  page <- paste(readLines(obj$report, encoding = "UTF-8", warn = FALSE), collapse = "\n")
  entities <- c("&" = "&amp;", "\"" = "&quot;", "<" = "&lt;", ">" = "&gt;", "\n" = "&#10;")
  for (character in names(entities)) {
    page <- gsub(character, entities[[character]], page, fixed = TRUE)
  }
  style <- "width: 100%; height: 40em; border: 0; resize: vertical"
  paste0("<iframe sandbox title=\"Report\" srcdoc=\"", page, "\" style=\"", style, "\"></iframe>")
}

knit_result <- function(x, ...) {
  frame <- if (knitr::is_html_output()) report_frame(x)
  if (is.null(frame)) print(x) else knitr::asis_output(paste0("\n```{=html}\n", frame, "\n```\n"))
}

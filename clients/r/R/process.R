# Finds the tool, starts it with no shell, and follows its events.

bad_input <- 2
events_format <- 1

sveir_tool <- function() {
  named <- Sys.getenv("SVEIR")
  if (nzchar(named) && !utils::file_test("-x", named)) {
    fail(sprintf("SVEIR is '%s', which is not a program. Give the path of sveir, or of sveir.exe on Windows.", named))
  }
  found <- if (nzchar(named)) path.expand(named) else unname(Sys.which("sveir"))
  if (!nzchar(found)) {
    fail("the sveir tool was not found. Put it on the PATH, or give its path with Sys.setenv(SVEIR = ...).")
  }
  if (dir.exists(found) || grepl("\\.(bat|cmd)$", found, ignore.case = TRUE)) {
    fail(sprintf("'%s' is a folder or a script. Set SVEIR to the path of sveir, or of sveir.exe on Windows.", found))
  }
  found
}

# Runs a command to its end. What it prints goes to the file `output`, or else becomes the text.
execute <- function(words, quiet, output = NULL) {
  if (is.null(output)) {
    printed <- tempfile()
    on.exit(unlink(printed))
    finished <- execute(words, quiet, printed)
    finished$text <- paste(readLines(printed, encoding = "UTF-8", warn = FALSE), collapse = "\n")
    return(finished)
  }

  arguments <- enc2utf8(c("--events", words))
  process <- processx::process$new(sveir_tool(), arguments, stdout = output, stderr = "|", encoding = "UTF-8", windows_hide_window = TRUE)
  display <- new_display(quiet)
  on.exit({
    # An interrupt arrives here too. The tool's files are safe whenever it is killed.
    process$kill()
    display$progress("")
  })

  finished <- list(has_started = FALSE, notes = character(), errors = character(), text = "")
  while (process$is_incomplete_error()) {
    process$poll_io(200)
    for (line in process$read_error_lines()) {
      finished <- follow(event_in(line), finished, display)
    }
  }
  process$wait()
  finished$status <- process$get_exit_status()
  finished
}

# A line that is not an event, as from a GPU's driver, counts as a note.
event_in <- function(line) {
  if (startsWith(line, "{\"event\":") && jsonlite::validate(line)) jsonlite::parse_json(line) else list(event = "note", text = line)
}

follow <- function(event, finished, display) {
  if (event$event == "start" && event$format > events_format) {
    fail(sprintf("sveir %s needs a newer version of this package.", event$version))
  }
  switch(event$event,
    start = finished$has_started <- TRUE,
    note = finished$notes <- c(finished$notes, display$note(event$text)),
    progress = display$progress(event$text),
    rows = finished$rows <- frame_of_rows(event$rows),
    error = finished$errors <- c(finished$errors, event$text)
  )
  finished
}

# Shows notes as messages, above a line of progress that is written over. A knitted document gets no progress.
new_display <- function(quiet) {
  width <- 0
  shows_progress <- !quiet && !isTRUE(getOption("knitr.in.progress"))
  progress <- function(text) {
    if (shows_progress && (nzchar(text) || width > 0)) {
      message("\r", formatC(text, width = -width), if (!nzchar(text)) "\r", appendLF = FALSE)
    }
    width <<- nchar(text)
  }
  note <- function(text) {
    progress("")
    if (!quiet) {
      message(text)
    }
    text
  }
  list(progress = progress, note = note)
}

# A column that mixes numbers and text stays a list, so that its numbers keep their digits.
frame_of_rows <- function(rows) {
  column_of <- function(name) {
    cells <- lapply(rows, function(row) if (is.null(row[[name]])) NA else row[[name]])
    is_word <- vapply(cells, is.character, NA)
    if (!any(is_word)) {
      return(as.double(unlist(cells)))
    }
    if (all(is_word | is.na(cells))) unlist(cells) else cells
  }
  columns <- if (length(rows) > 0) names(rows[[1]]) else character()
  list2DF(sapply(columns, column_of, simplify = FALSE))
}

has_succeeded <- function(finished) {
  finished$has_started && finished$status == 0
}

succeeded <- function(finished, result = NULL) {
  if (has_succeeded(finished)) {
    return(finished)
  }
  said <- paste(finished$notes, collapse = "\n")
  if (!finished$has_started) {
    fail(sprintf("'%s' did not start, or is older than this package. It ended with status %d.\n%s", sveir_tool(), finished$status, said))
  }
  # A job that ran but found no answer says why in its first paragraph.
  reasons <- c(
    paste(finished$errors, collapse = "\n"), sub("(?s)\n\n.*", "", finished$text, perl = TRUE), said,
    sprintf("sveir ended with status %d.", finished$status)
  )
  fail(reasons[nzchar(reasons)][[1]], if (finished$status == bad_input) "sveir_input_error", result)
}

fail <- function(text, class = NULL, result = NULL) {
  stop(errorCondition(text, result = result, class = c(class, "sveir_error")))
}

refuse <- function(text) {
  fail(text, "sveir_input_error")
}

# A command's result, whose tables are read as they are asked for. It wraps an environment, which keeps those that have been read.

new_result <- function(folder, finished = list()) {
  state <- new.env(parent = emptyenv())
  state$folder <- normalizePath(folder, winslash = "/", mustWork = FALSE)
  state$finished <- finished
  state$manifest <- stored_manifest(state$folder)
  state$frames <- list()
  structure(list(state = state), class = "sveir_result")
}

state_of <- function(result) {
  .subset2(result, "state")
}

`[[.sveir_result` <- function(x, i, ...) {
  state <- state_of(x)
  if (!is.character(i)) {
    i <- names(x)[[i]]
  }
  switch(i,
    folder = state$folder,
    text = state$finished$text,
    notes = state$finished$notes,
    manifest = state$manifest,
    tables = unique(all_columns(state)$table),
    report = report_path(state),
    rows = printed_rows(state),
    stored_table(state, i)
  )
}

`$.sveir_result` <- function(x, name) {
  x[[name]]
}

names.sveir_result <- function(x) {
  c(x$tables, "rows", "text", "notes", "report", "folder", "manifest", "tables")
}

.DollarNames.sveir_result <- function(x, pattern = "") { # nolint: object_name_linter.
  grep(pattern, names(x), value = TRUE)
}

print.sveir_result <- function(x, ...) {
  cat(result_text(x), "\n", sep = "")
  invisible(x)
}

result_text <- function(obj, ...) {
  if (isTRUE(nzchar(obj$text))) trimws(obj$text, "right") else sprintf("<sveir result in %s>", obj$folder)
}

draws_of_result <- function(x, ...) {
  posterior::as_draws_df(x$draws)
}

stored_manifest <- function(folder) {
  path <- file.path(folder, "manifest.json")
  if (file.exists(path)) jsonlite::read_json(path) else NULL
}

is_sweep <- function(state) {
  identical(state$manifest$command, "sweep")
}

# A sweep is never replaced, and its manifest changes as it is finished.
is_replaced <- function(state) {
  !is_sweep(state) && !identical(stored_manifest(state$folder), state$manifest)
}

refuse_if_replaced <- function(state) {
  if (is_replaced(state)) {
    fail(sprintf("the result in '%s' has been replaced or removed since. Give each command an `out` of its own.", state$folder))
  }
}

report_path <- function(state) {
  refuse_if_replaced(state)
  page <- file.path(state$folder, "report.html")
  if (file.exists(page)) page else NULL
}

printed_rows <- function(state) {
  if (!is.null(state$finished$rows)) {
    return(state$finished$rows)
  }
  if (!isTRUE(state$manifest$command %in% c("run", "sweep"))) {
    fail(sprintf("the rows that the command printed are not stored. The tables are %s.", toString(unique(all_columns(state)$table))))
  }
  stored_table(state, "summary")
}

all_columns <- function(state) {
  if (is.null(state$manifest)) {
    return(data.frame(table = character(), column = character(), type = character()))
  }
  if (is.null(state$columns) || is_sweep(state)) {
    state$columns <- exported(state, character())
  }
  state$columns
}

stored_table <- function(state, name) {
  if (is.null(state$frames[[name]])) {
    state$frames[[name]] <- read_table(state, name)
  }
  state$frames[[name]]
}

read_table <- function(state, name, options = character()) {
  frame <- exported(state, c(options, name))
  columns <- all_columns(state)
  types <- columns$type[columns$table == name]
  frame[] <- Map(typed, frame, types)
  frame
}

typed <- function(text, type) {
  switch(type,
    number = exact_numbers(text),
    integer = whole_numbers(text),
    date = as.Date(text, "%Y-%m-%d"),
    text
  )
}

whole_numbers <- function(text) {
  numbers <- as.double(text)
  if (all(abs(numbers) <= .Machine$integer.max)) as.integer(numbers) else numbers
}

# Every column as text.
exported <- function(state, words) {
  csv <- tempfile(fileext = ".csv")
  on.exit(unlink(csv))
  finished <- execute(c("export", "--verbatim", state$folder, words), quiet = FALSE, output = csv)
  refuse_if_replaced(state)
  succeeded(finished)
  utils::read.csv(csv, colClasses = "character", na.strings = character(), check.names = FALSE, encoding = "UTF-8")
}

# Turns arguments into the tool's options. `save` is a function of a name and a table, which writes the table and gives its path.

option_words <- function(options, save) {
  if (length(options) > 0 && !all_named(options)) {
    refuse("every option needs a name, as in replicates = 50.")
  }
  options <- Filter(function(value) !is.null(value) && !identical(value, list()), options)
  words <- Map(function(name, value) sprintf("--%s=%s", name, occurrences(name, value, save)), chartr("_", "-", names(options)), options)
  unlist(words, use.names = FALSE)
}

occurrences <- function(name, value, save) {
  if (is_table(value) || "file" %in% names(value) || length(value) == 0) {
    return(word(name, value, save))
  }
  if (is.null(names(value))) {
    return(each(value, function(item) word(name, item, save)))
  }
  if (!all_named(value)) {
    refuse(sprintf("%s: give every value a name, or none.", name))
  }
  if (name == "data") {
    return(save_all(value, save))
  }
  write <- if (name == "set") word else levels_word
  vapply(seq_along(value), function(i) paste0(names(value)[[i]], "=", write(names(value)[[i]], value[[i]], save)), "")
}

# One value: text as it stands, and a vector or list in TOML.
word <- function(name, value, save) {
  if (is_table(value)) {
    return(save(paste0(gsub("[^[:alnum:]_-]", "-", name), ".csv"), value))
  }
  if (is_single(value) && is_text(value)) {
    return(expand_home(as.character(value)))
  }
  toml(name, value, save)
}

levels_word <- function(name, value, save) {
  if (is_table(value) || length(value) == 0 || (is.list(value) && !is.null(names(value)))) {
    return(word(name, value, save))
  }
  paste(each(value, function(level) word(name, level, save)), collapse = ",")
}

toml <- function(name, value, save) {
  if (is_table(value) || (is_single(value) && is_text(value))) {
    return(toml_text(word(name, value, save)))
  }
  if (is_single(value)) {
    return(if (is.logical(value)) tolower(value) else cell_text(value))
  }
  toml_collection(name, value, save)
}

toml_collection <- function(name, value, save) {
  if (length(value) == 0 || (is.atomic(value) && anyNA(value)) || !(is.atomic(value) || is.list(value))) {
    refuse(sprintf("%s: expected text, numbers, dates, a list or a data frame, but found %s.", name, deparse(value, nlines = 1)))
  }
  items <- each(value, function(item) toml(name, item, save))
  if (is.null(names(value))) {
    return(paste0("[", paste(items, collapse = ", "), "]"))
  }
  paste0("{ ", paste(each(names(value), toml_text), "=", items, collapse = ", "), " }")
}

toml_text <- function(text) {
  as.character(jsonlite::toJSON(text, auto_unbox = TRUE))
}

save_all <- function(tables, save) {
  if (!all(vapply(tables, is_table, NA)) || any(basename(names(tables)) != names(tables))) {
    refuse("data: expected a folder, or a list of data frames with the names of files.")
  }
  dirname(Map(save, file.path("data", names(tables)), tables)[[1]])
}

# Gives a `save` that writes in a folder and never over a file. The paths that it has written are in its environment, as `saved`.
table_saver <- function(folder, prefix = "") {
  saved <- character()
  function(name, table) {
    path <- file.path(folder, paste0(prefix, name))
    number <- 1
    while (file.exists(path)) {
      number <- number + 1
      path <- file.path(folder, paste0(prefix, sub("(\\.csv)?$", sprintf("-%d.csv", number), name)))
    }
    dir.create(dirname(path), recursive = TRUE, showWarnings = FALSE)
    write_table(table, path)
    saved <<- c(saved, path)
    path
  }
}

# write.csv would keep only 15 digits, and before R 4.2 only the characters of the locale.
write_table <- function(table, path) {
  if (inherits(table, "draws")) {
    table <- posterior::as_draws_df(table)
  }
  frame <- as.data.frame(unclass_matrix(table))
  header <- if (is.null(colnames(table))) NULL else names(frame)
  columns <- lapply(frame, csv_cells)

  # Row names that only number the rows would be read as ages or days.
  has_labels <- if (is.matrix(table)) !is.null(rownames(table)) else is.character(attr(frame, "row.names"))
  if (has_labels) {
    columns <- c(list(csv_cells(rownames(table))), columns)
    header <- if (is.null(header)) NULL else c(corner_of(table), header)
  }
  lines <- do.call(paste, c(unname(columns), sep = ","))
  if (!is.null(header)) {
    lines <- c(paste(csv_cells(header), collapse = ","), lines)
  }
  writeLines(enc2utf8(lines), path, useBytes = TRUE)
}

# Under a blank corner, whole numbers would be taken to count the rows, and the rows' order would be lost.
corner_of <- function(table) {
  # The names of a matrix's two sides may say which way round it is.
  sides <- names(dimnames(table))
  if (is.matrix(table) && any(nzchar(sides)) && setequal(rownames(table), colnames(table))) {
    return(paste(sides, collapse = " \\ "))
  }
  is_by_age <- setequal(rownames(table), colnames(table)) && all(grepl("^[0-9]+$", rownames(table)))
  only_count <- identical(rownames(table), colnames(table)) && identical(rownames(table), as.character(seq_len(nrow(table))))
  if (is_by_age && !only_count) "age" else ""
}

# A table of counts would otherwise become a data frame in long form.
unclass_matrix <- function(table) {
  if (is.matrix(table)) unclass(table) else table
}

csv_cells <- function(values) {
  text <- enc2utf8(cell_text(values))
  needs_quotes <- grepl("[\",;\t\r\n]", text)
  text[needs_quotes] <- paste0("\"", gsub("\"", "\"\"", text[needs_quotes], fixed = TRUE), "\"")
  text[is.na(values)] <- "NA"
  text
}

cell_text <- function(values) {
  if (inherits(values, c("Date", "POSIXt"))) {
    return(format(values, "%Y-%m-%d"))
  }
  if (inherits(values, "difftime")) {
    values <- as.numeric(values, units = "days")
  }
  if (!is.double(values)) {
    return(as.character(values))
  }
  # The short form keeps a number as it was typed, wherever that loses nothing.
  text <- sprintf("%.15g", values)
  is_finite <- is.finite(values)
  is_rounded <- is_finite
  is_rounded[is_finite] <- exact_numbers(text[is_finite]) != values[is_finite]
  text[is_rounded] <- sprintf("%.17g", values[is_rounded])
  text
}

# R's own reading of numbers can be wrong in the last place. jsonlite's is the C library's, which rounds correctly.
exact_numbers <- function(text) {
  numbers <- c(Inf, -Inf, NaN)[match(text, c("Infinity", "-Infinity", "NaN"))]
  finite <- which(!text %in% c("Infinity", "-Infinity", "NaN"))
  block_size <- 1e6
  for (block in seq_len(ceiling(length(finite) / block_size))) {
    rows <- finite[seq((block - 1) * block_size + 1, min(block * block_size, length(finite)))]
    numbers[rows] <- unlist(jsonlite::parse_json(paste0("[", paste(text[rows], collapse = ","), "]")))
  }
  numbers
}

# No shell is there to do it.
expand_home <- function(text) {
  if (startsWith(text, "~/")) path.expand(text) else text
}

each <- function(values, to_text) {
  vapply(seq_along(values), function(i) to_text(values[[i]]), "")
}

all_named <- function(values) {
  !is.null(names(values)) && all(nzchar(names(values)))
}

is_table <- function(value) {
  is.data.frame(value) || is.matrix(value) || inherits(value, "draws")
}

is_single <- function(value) {
  is.atomic(value) && length(value) == 1 && is.null(names(value)) && !is.na(value)
}

is_text <- function(value) {
  is.character(value) || is.factor(value)
}

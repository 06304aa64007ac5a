// The one table of functions. Each row gives a function's identifier, which names both its enumerator and its
// body in runtime/functions/, then its name, its parameters, its result, and its line in the reference.
// A name that starts with '#' is an operator's or the compiler's own. Names in `math:` keep that prefix.
//
// A parameter is a letter, which says how its argument is converted and what the function needs of its nodes.
// '|' goes before the first that may be left out, and '+' after one that may be repeated. '.' after one says
// that the context item stands in if it is left out.
//
//   s n b   one string, number or boolean, converted as in XPath 1.0
//   m       like n, unless the argument may have typed atoms, and then like A
//   A       any sequence, whose items' values are read
//   v       like A, where only one item is wanted
//   I       any sequence, of whose nodes only the identity, kind and name are needed
//   P       any sequence, whose items may be passed on to the result; their values are not read
//   V       like P, but their values are read
//   D       any sequence, whose nodes are read with all that is inside them
//   U       any sequence, whose nodes' ancestors, and the earlier siblings of all these, are needed like I and
//           may be passed on
//   X       any sequence, whose nodes' namespace nodes are read
//   L N a   like A, I and A, for the functions of XPath 1.0 that the network can evaluate on a path itself
//
// The result is one letter: s, n or b for exactly one such value; S, N or B for any number of them; m for a
// number, or for typed atoms if an argument may have some; T for any atoms; P for items of the P, V and U
// arguments; E for elements of the input; and C for new nodes.
//
// clang-format off
XSIFT_GROUP("Context")
XSIFT_FUNCTION(last, "last", "", 'n', "The number of items that are being filtered or mapped.")
XSIFT_FUNCTION(position, "position", "", 'n', "The place of the context item among them, from 1.")
XSIFT_FUNCTION(file_name, "file-name", "", 's', "The name of the input, or of the archive's member.")
XSIFT_FUNCTION(row_number, "row-number", "", 'n', "In a table's column, the number of the row, from 1 and over all inputs.")
XSIFT_FUNCTION(current, "current", "", 'E', "In a table's column, the row, also inside a predicate.")
XSIFT_FUNCTION(error, "error", "|vvv", 'S', "Stops with an error. Its message is the second argument, or else the first.")
XSIFT_FUNCTION(trace, "trace", "P|s", 'P', "The first argument. A notice shows the label and the first few items.")

XSIFT_GROUP("Nodes")
XSIFT_FUNCTION(id, "id", "a", 'E', "The elements that have these IDs.")
XSIFT_FUNCTION(local_name, "local-name", "|N.", 's', "The name without its prefix.")
XSIFT_FUNCTION(namespace_uri, "namespace-uri", "|N.", 's', "The URI of the name's namespace.")
XSIFT_FUNCTION(name, "name", "|N.", 's', "The name as it is written.")
XSIFT_FUNCTION(language, "#language", "N", 's', "The xml:lang in force at a node.")
XSIFT_FUNCTION(language_matches, "lang", "s|N.", 'b', "Whether the node's xml:lang is this language or a part of it.")
XSIFT_FUNCTION(root, "root", "|U.", 'P', "The top of the node's tree.")
XSIFT_FUNCTION(data, "data", "|A.", 'T', "The values of the items. That of a node is untyped.")
XSIFT_FUNCTION(has_children, "has-children", "|D.", 'b', "Whether the node has a child.")
XSIFT_FUNCTION(nilled, "nilled", "|I.", 'B', "False for an element, since no schema is read.")
XSIFT_FUNCTION(innermost, "innermost", "U", 'P', "The nodes that have none of the others inside them.")
XSIFT_FUNCTION(outermost, "outermost", "U", 'P', "The nodes that are inside none of the others.")
XSIFT_FUNCTION(path, "path", "|U.", 'S', "A path that selects this node alone.")
XSIFT_FUNCTION(generate_id, "generate-id", "|I.", 's', "A name that no other node of the input has.")
XSIFT_FUNCTION(in_scope_prefixes, "in-scope-prefixes", "X", 'S', "The prefixes that are bound at the element. That of the default namespace is empty.")
XSIFT_FUNCTION(namespace_uri_for_prefix, "namespace-uri-for-prefix", "sX", 'S', "The URI that the prefix has at the element, if any.")
XSIFT_FUNCTION(parse_xml, "parse-xml", "v", 'C', "The document that a string holds.")
XSIFT_FUNCTION(parse_xml_fragment, "parse-xml-fragment", "v", 'C', "The same, with any text and elements at its top.")

XSIFT_GROUP("Strings")
XSIFT_FUNCTION(string, "string", "|a.", 's', "The string value of the first item.")
XSIFT_FUNCTION(concat, "concat", "ss+", 's', "The strings, one after another.")
XSIFT_FUNCTION(starts_with, "starts-with", "ss", 'b', "Whether the first string starts with the second.")
XSIFT_FUNCTION(ends_with, "ends-with", "ss", 'b', "Whether the first string ends with the second.")
XSIFT_FUNCTION(contains, "contains", "ss", 'b', "Whether the second string occurs in the first.")
XSIFT_FUNCTION(substring_before, "substring-before", "ss", 's', "What comes before the second string's first occurrence.")
XSIFT_FUNCTION(substring_after, "substring-after", "ss", 's', "What comes after it.")
XSIFT_FUNCTION(substring, "substring", "sn|n", 's', "The characters from a position, counted from 1, up to a length.")
XSIFT_FUNCTION(string_length, "string-length", "|s.", 'n', "The number of characters.")
XSIFT_FUNCTION(normalize_space, "normalize-space", "|s.", 's', "The words, with one space between them.")
XSIFT_FUNCTION(translate, "translate", "sss", 's', "The string with each character of the second replaced by that of the third.")
XSIFT_FUNCTION(lower_case, "lower-case", "s", 's', "The string in small letters.")
XSIFT_FUNCTION(upper_case, "upper-case", "s", 's', "The string in capitals.")
XSIFT_FUNCTION(string_join, "string-join", "L|s", 's', "All the items' strings, with a separator between them.")
XSIFT_FUNCTION(compare_strings, "compare", "vv", 'N', "-1, 0 or 1, as the first string comes before the second, equals it or comes after it.")
XSIFT_FUNCTION(codepoint_equal, "codepoint-equal", "vv", 'B', "Whether the two strings are the same.")
XSIFT_FUNCTION(contains_token, "contains-token", "As", 'b', "Whether the second argument is one of the words in any of the first's strings.")
XSIFT_FUNCTION(string_to_codepoints, "string-to-codepoints", "s", 'N', "The Unicode number of each character.")
XSIFT_FUNCTION(codepoints_to_string, "codepoints-to-string", "A", 's', "The characters that have these numbers.")

XSIFT_GROUP("Regular expressions")
XSIFT_FUNCTION(matches, "matches", "ss|s", 'b', "Whether a regular expression, with its flags, matches somewhere.")
XSIFT_FUNCTION(replace, "replace", "sss|s", 's', "The string with each match of a regular expression replaced.")
XSIFT_FUNCTION(tokenize, "tokenize", "s|ss", 'S', "The parts between the matches of a regular expression, or else the words.")
XSIFT_FUNCTION(analyze_string, "analyze-string", "ss|s", 'C', "An element that holds each `match`, with its `group`s, and each `non-match`.")

XSIFT_GROUP("URIs")
XSIFT_FUNCTION(encode_for_uri, "encode-for-uri", "s", 's', "The string with all but letters, digits and `-_.~` written as %XX.")
XSIFT_FUNCTION(iri_to_uri, "iri-to-uri", "s", 's', "The string with the characters that no URI may have written as %XX.")
XSIFT_FUNCTION(escape_html_uri, "escape-html-uri", "s", 's', "The string with all but printable ASCII written as %XX.")
XSIFT_FUNCTION(resolve_uri, "resolve-uri", "vs", 'S', "A relative URI, made absolute against the second.")

XSIFT_GROUP("Booleans")
XSIFT_FUNCTION(boolean, "boolean", "a", 'b', "Whether the argument counts as true.")
XSIFT_FUNCTION(not_, "not", "b", 'b', "The opposite.")
XSIFT_FUNCTION(true_, "true", "", 'b', "True.")
XSIFT_FUNCTION(false_, "false", "", 'b', "False.")

XSIFT_GROUP("Numbers")
XSIFT_FUNCTION(number, "number", "|a.", 'n', "The first item as a number, or NaN.")
XSIFT_FUNCTION(abs, "abs", "m", 'm', "The number without its sign.")
XSIFT_FUNCTION(floor, "floor", "m", 'm', "The number rounded down.")
XSIFT_FUNCTION(ceiling, "ceiling", "m", 'm', "The number rounded up.")
XSIFT_FUNCTION(round, "round", "m|n", 'm', "The nearest number with so many decimal places, or none. Halves go up.")
XSIFT_FUNCTION(round_half_to_even, "round-half-to-even", "m|n", 'm', "The same, but halves go to the even digit.")

XSIFT_GROUP("Mathematics")
XSIFT_FUNCTION(math_pi, "math:pi", "", 'n', "The ratio of a circle's circumference to its diameter.")
XSIFT_FUNCTION(math_sqrt, "math:sqrt", "n", 'n', "The square root.")
XSIFT_FUNCTION(math_pow, "math:pow", "nn", 'n', "The first number to the power of the second.")
XSIFT_FUNCTION(math_exp, "math:exp", "n", 'n', "The power of e.")
XSIFT_FUNCTION(math_exp10, "math:exp10", "n", 'n', "The power of ten.")
XSIFT_FUNCTION(math_log, "math:log", "n", 'n', "The natural logarithm.")
XSIFT_FUNCTION(math_log10, "math:log10", "n", 'n', "The logarithm to the base ten.")
XSIFT_FUNCTION(math_sin, "math:sin", "n", 'n', "The sine of an angle in radians.")
XSIFT_FUNCTION(math_cos, "math:cos", "n", 'n', "The cosine.")
XSIFT_FUNCTION(math_tan, "math:tan", "n", 'n', "The tangent.")
XSIFT_FUNCTION(math_asin, "math:asin", "n", 'n', "The angle that has this sine.")
XSIFT_FUNCTION(math_acos, "math:acos", "n", 'n', "The angle that has this cosine.")
XSIFT_FUNCTION(math_atan, "math:atan", "n", 'n', "The angle that has this tangent.")
XSIFT_FUNCTION(math_atan2, "math:atan2", "nn", 'n', "The angle of the point whose y and x are given.")

XSIFT_GROUP("Aggregates")
XSIFT_FUNCTION(count, "count", "L", 'n', "The number of items.")
XSIFT_FUNCTION(sum, "sum", "L|v", 'm', "The total, or the second argument if there are no items.")
XSIFT_FUNCTION(min, "min", "L", 'm', "The least value. Values of which none is a number are compared as text.")
XSIFT_FUNCTION(max, "max", "L", 'm', "The greatest value, likewise.")
XSIFT_FUNCTION(avg, "avg", "L", 'm', "The mean.")

XSIFT_GROUP("Sequences")
XSIFT_FUNCTION(exists, "exists", "I", 'b', "Whether there is an item.")
XSIFT_FUNCTION(empty, "empty", "I", 'b', "Whether there is none.")
XSIFT_FUNCTION(distinct_values, "distinct-values", "L", 'T', "Each different value once, in order of first appearance.")
XSIFT_FUNCTION(reverse, "reverse", "P", 'P', "The items from the last to the first.")
XSIFT_FUNCTION(sort, "sort", "V", 'P', "The items in the order of their values, as `order by` puts them.")
XSIFT_FUNCTION(subsequence, "subsequence", "Pn|n", 'P', "The items from a position, counted from 1, up to a length.")
XSIFT_FUNCTION(head, "head", "P", 'P', "The first item.")
XSIFT_FUNCTION(tail, "tail", "P", 'P', "All the items but the first.")
XSIFT_FUNCTION(insert_before, "insert-before", "PnP", 'P', "The first sequence, with the third argument put in before a position.")
XSIFT_FUNCTION(remove, "remove", "Pn", 'P', "The sequence without the item at a position.")
XSIFT_FUNCTION(index_of, "index-of", "Av", 'N', "The positions of the items that equal the second argument.")
XSIFT_FUNCTION(deep_equal, "deep-equal", "DD", 'b', "Whether two sequences have equal items. Nodes are compared by their names and content.")
XSIFT_FUNCTION(unordered, "unordered", "P", 'P', "The sequence as it is.")
XSIFT_FUNCTION(zero_or_one, "zero-or-one", "P", 'P', "The sequence. More than one item is an error.")
XSIFT_FUNCTION(one_or_more, "one-or-more", "P", 'P', "The sequence. No item is an error.")
XSIFT_FUNCTION(exactly_one, "exactly-one", "P", 'P', "The sequence. Any other number of items is an error.")

XSIFT_GROUP("Dates and durations")
XSIFT_FUNCTION(current_date_time, "current-dateTime", "", 'T', "The time at which the run began, in UTC.")
XSIFT_FUNCTION(current_date, "current-date", "", 'T', "The date of that time.")
XSIFT_FUNCTION(implicit_timezone, "implicit-timezone", "", 'T', "The time zone of values that have none: PT0S, which is UTC.")
XSIFT_FUNCTION(year_from_date, "year-from-date", "v", 'N', "The year.")
XSIFT_FUNCTION(month_from_date, "month-from-date", "v", 'N', "The month, from 1 to 12.")
XSIFT_FUNCTION(day_from_date, "day-from-date", "v", 'N', "The day of the month.")
XSIFT_FUNCTION(timezone_from_date, "timezone-from-date", "v", 'T', "How far the time zone is ahead of UTC, if there is one.")
XSIFT_FUNCTION(year_from_date_time, "year-from-dateTime", "v", 'N', "The year.")
XSIFT_FUNCTION(month_from_date_time, "month-from-dateTime", "v", 'N', "The month, from 1 to 12.")
XSIFT_FUNCTION(day_from_date_time, "day-from-dateTime", "v", 'N', "The day of the month.")
XSIFT_FUNCTION(hours_from_date_time, "hours-from-dateTime", "v", 'N', "The hour, from 0 to 23.")
XSIFT_FUNCTION(minutes_from_date_time, "minutes-from-dateTime", "v", 'N', "The minute.")
XSIFT_FUNCTION(seconds_from_date_time, "seconds-from-dateTime", "v", 'N', "The second, with its fraction.")
XSIFT_FUNCTION(timezone_from_date_time, "timezone-from-dateTime", "v", 'T', "How far the time zone is ahead of UTC, if there is one.")
XSIFT_FUNCTION(years_from_duration, "years-from-duration", "v", 'N', "Zero, since a duration here has no years.")
XSIFT_FUNCTION(months_from_duration, "months-from-duration", "v", 'N', "Zero, likewise.")
XSIFT_FUNCTION(days_from_duration, "days-from-duration", "v", 'N', "The whole days.")
XSIFT_FUNCTION(hours_from_duration, "hours-from-duration", "v", 'N', "The hours beyond those.")
XSIFT_FUNCTION(minutes_from_duration, "minutes-from-duration", "v", 'N', "The minutes beyond those.")
XSIFT_FUNCTION(seconds_from_duration, "seconds-from-duration", "v", 'N', "The seconds beyond those, with their fraction.")
XSIFT_FUNCTION(adjust_date_to_timezone, "adjust-date-to-timezone", "v|v", 'T', "The date at its start in another time zone, UTC by default. `()` removes the zone.")
XSIFT_FUNCTION(adjust_date_time_to_timezone, "adjust-dateTime-to-timezone", "v|v", 'T', "The same instant in another time zone, likewise.")
XSIFT_FUNCTION(parse_ietf_date, "parse-ietf-date", "v", 'T', "The dateTime that is written as in mail, HTTP and RSS: `Wed, 06 Jun 1994 07:29:35 GMT`.")

XSIFT_GROUP("Formatting")
XSIFT_FUNCTION(format_number_by_picture, "format-number", "ms", 's', "The number as a picture such as `#,##0.00` shows it.")
XSIFT_FUNCTION(format_integer, "format-integer", "vs|s", 's', "The integer in digits (`001`), letters (`a`), Roman numerals (`I`) or English words (`w`).")
XSIFT_FUNCTION(format_date, "format-date", "vs|sss", 'S', "The date as a picture such as `[D] [MNn] [Y]` shows it, in English.")
XSIFT_FUNCTION(format_date_time, "format-dateTime", "vs|sss", 'S', "The dateTime, likewise: `[H01]:[m01]`.")

XSIFT_GROUP("")
XSIFT_FUNCTION(row, "#row", "a+", 's', "A table's row, with a column for each argument.")
XSIFT_FUNCTION(bits, "#bits", "n", 's', "The bytes of a number, in which it waits unchanged.")
XSIFT_FUNCTION(fields, "#fields", "DI", 's', "The recorded tokens of a row, without the nodes of the second argument.")
XSIFT_FUNCTION(range, "#to", "AA", 'N', "The integers from the first to the second.")
XSIFT_FUNCTION(calculate, "#calculate", "AA+", 'T', "Arithmetic on any atoms, by the call's operators.")
XSIFT_FUNCTION(minus, "#minus", "A", 'T', "Unary minus on any atom.")
XSIFT_FUNCTION(plus, "#plus", "m", 'm', "Unary plus.")
XSIFT_FUNCTION(integer_divide, "#idiv", "AA", 'm', "The quotient, without its fraction.")
XSIFT_FUNCTION(compare_values, "#compare", "AA", 'B', "eq, lt and the rest, by the call's comparison.")
XSIFT_FUNCTION(compare_nodes, "#compare-nodes", "II", 'B', "is, << and >>, as equal, less and greater.")
XSIFT_FUNCTION(same_key, "#same-key", "AA", 'b', "Whether the operand of a switch matches a case.")
XSIFT_FUNCTION(is_position, "#is-position", "In", 'b', "A predicate's truth: a number is compared with the position.")
XSIFT_FUNCTION(item_at, "#item-at", "Pn", 'P', "The item at this position, if there is one.")
XSIFT_FUNCTION(in_order, "#in-order", "P", 'P', "Nodes in document order, each once. Atoms stay as they are.")
XSIFT_FUNCTION(unite, "#union", "PP+", 'P', "The union of nodes of any trees.")
XSIFT_FUNCTION(intersect, "#intersect", "PI", 'P', "Their intersection.")
XSIFT_FUNCTION(except, "#except", "PI", 'P', "Their difference.")
XSIFT_FUNCTION(root_or, "#root-or", "UP", 'P', "The top of a constructed node's tree, or else the second argument.")
XSIFT_FUNCTION(cast, "#cast", "A", 'T', "The value as the call's type.")
XSIFT_FUNCTION(castable, "#castable", "A", 'b', "Whether it could be cast.")
XSIFT_FUNCTION(instance_of, "#instance-of", "I", 'b', "Whether the sequence has the call's type.")
XSIFT_FUNCTION(treat, "#treat", "P", 'P', "The sequence, which must have the call's type.")
XSIFT_FUNCTION(coerce, "#coerce", "A", 'T', "The values, converted to the call's atomic type as arguments are.")
// clang-format on

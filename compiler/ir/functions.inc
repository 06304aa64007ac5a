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
//   I       any sequence, of whose nodes only the identity, kind and name are needed
//   P       any sequence, whose items may be passed on to the result; their values are not read
//   D       any sequence, whose nodes are read with all that is inside them
//   U       any sequence, whose nodes' ancestors, and the earlier siblings of all these, are needed like I and
//           may be passed on
//   X       any sequence, whose nodes' namespace nodes are read
//   L N a   like A, I and A, for the functions of XPath 1.0 that the network can evaluate on a path itself
//
// The result is one letter: s, n or b for exactly one such value; S, N or B for any number of them; m for a
// number, or for typed atoms if an argument may have some; T for any atoms; P for items of the P and U
// arguments; and E for elements of the input.
//
// clang-format off
XSIFT_GROUP("Context")
XSIFT_FUNCTION(last, "last", "", 'n', "The number of items that are being filtered or mapped.")
XSIFT_FUNCTION(position, "position", "", 'n', "The place of the context item among them, from 1.")

XSIFT_GROUP("Nodes")
XSIFT_FUNCTION(id, "id", "a", 'E', "The elements that have these IDs.")
XSIFT_FUNCTION(local_name, "local-name", "|N.", 's', "The name without its prefix.")
XSIFT_FUNCTION(namespace_uri, "namespace-uri", "|N.", 's', "The URI of the name's namespace.")
XSIFT_FUNCTION(name, "name", "|N.", 's', "The name as it is written.")
XSIFT_FUNCTION(language, "#language", "N", 's', "The xml:lang in force at a node.")
XSIFT_FUNCTION(language_matches, "lang", "s|N.", 'b', "Whether the node's xml:lang is this language or a part of it.")
XSIFT_FUNCTION(root, "root", "|U.", 'P', "The top of the node's tree.")
XSIFT_FUNCTION(data, "data", "|A.", 'T', "The values of the items. That of a node is untyped.")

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
XSIFT_FUNCTION(matches, "matches", "ss|s", 'b', "Whether a regular expression, with its flags, matches somewhere.")
XSIFT_FUNCTION(replace, "replace", "sss|s", 's', "The string with each match of a regular expression replaced.")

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

XSIFT_GROUP("Aggregates")
XSIFT_FUNCTION(count, "count", "L", 'n', "The number of items.")
XSIFT_FUNCTION(sum, "sum", "L|A", 'm', "The total, or the second argument if there are no items.")
XSIFT_FUNCTION(min, "min", "L", 'm', "The least value. Values of which none is a number are compared as text.")
XSIFT_FUNCTION(max, "max", "L", 'm', "The greatest value, likewise.")
XSIFT_FUNCTION(avg, "avg", "L", 'm', "The mean.")

XSIFT_GROUP("Sequences")
XSIFT_FUNCTION(exists, "exists", "I", 'b', "Whether there is an item.")
XSIFT_FUNCTION(empty, "empty", "I", 'b', "Whether there is none.")
XSIFT_FUNCTION(distinct_values, "distinct-values", "L", 'T', "Each different value once, in order of first appearance.")
XSIFT_FUNCTION(reverse, "reverse", "P", 'P', "The items from the last to the first.")
XSIFT_FUNCTION(subsequence, "subsequence", "Pn|n", 'P', "The items from a position, counted from 1, up to a length.")

XSIFT_GROUP("")
XSIFT_FUNCTION(row, "#row", "a+", 's', "A table's row, with a column for each argument.")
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

#include "cli/options/option_table.hpp"

#include <algorithm>
#include <limits>

#include "cli/options/arguments.hpp"

namespace xsift::cli {
namespace {

constexpr Commands kPrinting = kSelect | kTune;
constexpr Commands kQuerying = kPrinting | kExplain | kTrace;
constexpr Commands kTabling = kTable | kExplain;
constexpr Commands kKeeping = kEdit | kFmt | kSplit;
constexpr Commands kWalking = kSelect | kTable | kPaths | kCheck | kEdit | kFmt;
constexpr Commands kBinding = kAll & ~(kPublish | kBroadcast);
// The server of a broadcast reads the document, and `tune` gets it as plain UTF-8.
constexpr Commands kReading = kAll & ~kTune;

constexpr std::uint64_t kDeepest = std::numeric_limits<std::int32_t>::max();
constexpr std::uint64_t kMostThreads = 1024;

OptionValue one(std::string_view name) { return {.name = name}; }
OptionValue many(std::string_view name) { return {.name = name, .repeats = true}; }
OptionValue pairs(std::string_view name) { return {.name = name, .repeats = true, .words = 2}; }
OptionValue one_file(std::string_view name) { return {.name = name, .is_file = true}; }
OptionValue many_files(std::string_view name) { return {.name = name, .repeats = true, .is_file = true}; }
OptionValue one_of(std::string_view name, std::vector<std::string_view> choices) {
  return {.name = name, .choices = std::move(choices)};
}

// An entry is: names, value, commands, help, and then optionally how it is stored and more help.
// clang-format off
std::vector<OptionGroup> make_option_groups() { return {
  {"Queries", {
    {{"-e"}, many("QUERY"), kQuerying, "A query; give several to run them in one pass", nullptr,
     "Each result then starts with its query's number."},
    {{"-f"}, many_files("QUERIES"), kQuerying | kSubscribe,
     "A file with QUERY or NAME<TAB>QUERY on each line", nullptr,
     "Each result starts with its query's name or number."},
    {{"--query-file"}, many_files("FILE"), kQuerying, "A file that is one query, of any number of lines"},
    {{"-N"}, many("PREFIX=URI"), kBinding, "Bind a prefix; -N =URI binds unprefixed names",
     [](auto& to, auto& given) {
       const auto [prefix, uri] = given.binding("PREFIX=URI or =URI");
       to.options.namespaces[prefix] = uri;
     }},
    {{"--var"}, many("NAME=VALUE"), kBinding, "Bind $NAME to a string",
     [](auto& to, auto& given) {
       const auto [name, value] = given.binding("NAME=VALUE");
       if (name.empty()) given.refuse("NAME=VALUE");
       to.options.variables[name] = value;
     },
     "This is how a script passes text into a query."},
    {{"--syntax"}, one_of("xpath|rpeq", {"xpath", "rpeq"}), kQuerying | kTable,
     "The language, instead of a guess",
     [](auto& to, auto& given) { to.options.syntax = given.choice({Syntax::xpath, Syntax::rpeq}); }},
    {{"--backend"}, one_of("NAME", {"network", "hlqt", "twig"}), kQuerying,
     "The evaluator: network (default), hlqt or twig",
     [](auto& to, auto& given) {
       to.options.backend = given.choice({Backend::network, Backend::hlqt, Backend::twig});
     },
     "Only the first runs every query."},
    {{"--strict"}, {}, kAll, "Follow XML 1.0 and XPath 1.0 exactly",
     [](auto& to, auto&) { to.options.strict = true; }},
  }},
  {"Input (gzip, bzip2, xz, zstd, zip, tar and 7z are told by content)", {
    {{"--recover"}, {}, kReading, "Repair bad characters, bare & and the like",
     [](auto& to, auto&) { to.options.recover = true; }, "A notice says how many there were."},
    {{"--salvage"}, {}, kReading, "Also repair cut-off input and unmatched tags",
     [](auto& to, auto&) { to.options.salvage = true; }, "It implies --recover."},
    {{"--encoding"}, one("NAME"), kReading, "The input's encoding, whatever it declares",
     [](auto& to, auto& given) { to.options.encoding = given.filled(); }},
    {{"--dtd"}, one_file("FILE"), kReading, "Read this external DTD for every document",
     [](auto& to, auto& given) { to.options.dtd = given.filled(); },
     "None is read otherwise, and external entities never are."},
    {{"--member"}, many("GLOB"), kReading, "The members of an archive to read; !GLOB leaves out",
     [](auto& to, auto& given) { to.options.members.push_back(given.filled()); },
     "By default, those that are XML are read."},
    {{"-r", "--recursive"}, {}, kWalking, "Read the XML files in each folder (default: .)", nullptr,
     "Hidden folders and symbolic links are passed over. Printed results start with FILE:."},
    {{"-g", "--glob"}, many("GLOB"), kWalking, "With -r: the files to read; !GLOB leaves out"},
  }},
  {"Output", {
    {{"-t", "--text"}, {}, kPrinting, "Print string values instead of XML",
     [](auto& to, auto&) { to.print.format = to.has("--json") ? Format::json_text : Format::text; }},
    {{"--json"}, {}, kPrinting | kPaths, "Print one JSON value a line",
     [](auto& to, auto&) { to.print.format = to.has("--text") ? Format::json_text : Format::json; }},
    {{"--array"}, many("NAME"), kPrinting, "With --json: make NAME a list even if it occurs once",
     [](auto& to, auto& given) {
       if (to.command->bit == kTable)
         throw Error("table: --array does not apply; with --typed, a column is a list in every row if it is in any");
       if (!to.has("--json")) throw Error("--array shapes JSON; add --json");
       to.print.arrays.push_back(given.text);
     }},
    {{"--pretty"}, {}, kPrinting, "Indent XML and JSON results, as fmt does",
     [](auto& to, auto&) { to.print.pretty = true; }},
    {{"-0", "--null"}, {}, kPrinting, "End each result with NUL instead of a newline",
     [](auto& to, auto&) { to.print.terminator = '\0'; }},
    {{"-c", "--count"}, {}, kPrinting, "Print the number of results",
     [](auto& to, auto&) { to.print.count = true; }},
    {{"-m", "--max-count"}, one("N"), kPrinting | kTabling, "Stop after N results of each query",
     [](auto& to, auto& given) { to.print.max_count = given.count(); }},
    {{"-q", "--quiet"}, {}, kPrinting, "Print nothing; stop at the first result",
     [](auto& to, auto&) { to.print.quiet = true; }, "The value false does not count as one."},
    {{"-H", "--with-filename"}, {}, kPrinting | kTabling, "Start each result with FILE:",
     [](auto& to, auto&) { to.print.with_filename = true; }},
    {{"-n", "--line-number"}, {}, kSelect, "Start each result with LINE:",
     [](auto& to, auto&) { to.print.line_numbers = true; }},
    {{"-l"}, {}, kSelect, "Print only the names of the files with a result",
     [](auto& to, auto&) { to.print.listing = Listing::with_results; }},
    {{"-L"}, {}, kSelect, "Print only the names of the files without one",
     [](auto& to, auto&) {
       if (to.has("-l")) throw Error("-l and -L do not go together");
       to.print.listing = Listing::without_results;
     }},
    {{"--color"}, one_of("WHEN", {"auto", "always", "never"}), kPrinting, "auto (default), always or never",
     nullptr, "auto colours on a terminal, unless NO_COLOR is set."},
    {{"--wrap"}, one("NAME"), kPrinting, "Enclose all results in one root element",
     [](auto& to, auto& given) { to.print.wrap = given.text; }},
    {{"-o", "--output"}, one_file("FILE"), kPrinting | kTabling | kKeeping,
     "Write there; .gz, .bz2, .xz or .zst compresses", nullptr,
     "FILE appears only when the run has succeeded. After an error, what was found is in FILE.partial."},
    {{"--stats"}, {}, kPrinting | kTable | kKeeping, "Report bytes, time and memory on standard error"},
    {{"--no-progress"}, {}, kAll & ~(kExplain | kTrace), "Show no progress bar on a terminal"},
  }},
  {"With table", {
    {{"-C"}, many("[NAME=]EXPR"), kTabling, "A column: XPath from the row (default: its fields)"},
    {{"--pivot"}, {.name = "PATH KEY VALUE", .repeats = true, .words = 3}, kTabling,
     "For each node of PATH, a column KEY that holds VALUE"},
    {{"--linked"}, {}, kTabling, "A table for each element that repeats, with keys", nullptr,
     "-o then names a database or a folder."},
    {{"--format"}, one_of("NAME", {"csv", "tsv", "jsonl", "parquet", "sqlite"}), kTabling,
     "csv (default), tsv, jsonl, parquet or sqlite", nullptr, "With -o, the file's suffix chooses."},
    {{"--type"}, many("NAME=TYPE"), kTabling, "text, integer, float, boolean, date or timestamp", nullptr,
     "NAME may be *. A value that does not fit is an error."},
    {{"--typed"}, {}, kTabling, "Give JSON lines the types that Parquet would have"},
    {{"--sample"}, one("N|all"), kTabling, "How many rows choose the automatic columns", nullptr,
     "With -o or types, all do by default."},
    {{"--table"}, one("NAME"), kTabling, "The table's name in SQLite (default: the rows')"},
    {{"--force"}, {}, kTabling | kSplit, "Replace a table, or with split a file, that exists"},
    {{"--no-header"}, {}, kTabling, "Write no line of names"},
    {{"--join"}, one("TEXT"), kTabling, "What stands between a cell's values (default |)"},
    {{"--verbatim"}, {}, kTabling, "Put no ' before a cell that looks like a formula"},
  }},
  {"With edit", {
    {{"-d", "--delete"}, many("PATH"), kEdit, "Delete these nodes", nullptr,
     "A node that was alone on its lines takes them with it."},
    {{"--keep"}, many("PATH"), kEdit, "With P[q]: delete the nodes of P that fail q"},
    {{"--set"}, pairs("PATH TEXT"), kEdit, "Give these nodes this value or content"},
    {{"--compute"}, pairs("PATH EXPR"), kEdit, "The same, with XPath from each node"},
    {{"--rename"}, pairs("PATH NAME"), kEdit, "Rename these elements or attributes"},
    {{"--append"}, pairs("PATH EXPR"), kEdit, "Add last children or attributes to these elements"},
    {{"-i", "--in-place"}, {}, kEdit | kFmt, "Replace each FILE if it changes; also with fmt", nullptr,
     "A file is replaced in one step, and keeps its mode and compression."},
  }},
  {"With fmt", {
    {{"--indent"}, one("N"), kFmt, "Indent by N spaces (default 2)"},
    {{"--tab"}, {}, kFmt, "Indent by tabs"},
  }},
  {"With split (in -o PATTERN, {n} counts the parts)", {
    {{"--records"}, one("N"), kSplit, "The most records in a part"},
    {{"--size"}, one("SIZE"), kSplit, "The most bytes in a part, like 2M", nullptr, "A part has at least one record."},
    {{"--name"}, one("EXPR"), kSplit, "XPath from a part's first record, for {name}"},
  }},
  {"With subscribe", {
    {{"--window"}, many("[TYPE=]SIZE"), kSubscribe, "A count (default 1), or a time like 500ms, 30s, 5m, 2h",
     nullptr, "A join sees the documents in this window."},
    {{"--train"}, many_files("FILE"), kSubscribe, "Documents like those to come, for speed"},
    {{"--nats"}, one("URL"), kMessaging, "The server; also with publish, broadcast and tune", nullptr,
     "With it, subscribe is a worker on that NATS server."},
    {{"--shard"}, one("K/N"), kSubscribe, "Run the Kth of N shares of the subscriptions"},
    {{"--republish"}, one("TYPE"), kSubscribe, "Also publish the results as documents of this type"},
    {{"--group"}, one("NAME"), kSubscribe, "Whose checkpoints to use (default: the name of -f)"},
  }},
  {"With broadcast", {
    {{"--split"}, many("PATH"), kBroadcast, "Cut at these elements (default: repeated ones)"},
    {{"--cycles"}, one("N"), kBroadcast, "How often to send it (default 1; 0 is for ever)"},
    {{"--rate"}, one("SIZE"), kBroadcast, "The most bytes a second, like 500K"},
    {{"--channel"}, one("NAME"), kBroadcast | kTune, "With --nats: the channel; also with tune"},
    {{"--timeout"}, one("SECONDS"), kTune, "With tune: fail when a pipe falls silent for so long"},
  }},
  {"Limits", {
    {{"--max-buffer"}, one("SIZE"), kAll, "The most data to hold, like 64M (default 1G)",
     [](auto& to, auto& given) { to.options.max_buffer = given.size(); }},
    {{"--max-depth"}, one("N"), kAll, "The deepest nesting to accept (default 100000)",
     [](auto& to, auto& given) { to.options.max_depth = std::min(given.count(), kDeepest); }},
    {{"-j", "--threads"}, one("N"), kBinding & ~kSubscribe,
     "The threads to use (default: the cores available)",
     [](auto& to, auto& given) { to.options.threads = std::min(given.count(), kMostThreads); },
     "Output is the same for every N."},
  }},
  {"Other", {
    {{"--tree"}, {}, kPaths, "With paths: an outline, and a table command to try"},
    {{"--dot"}, {}, kExplain, "With explain: draw the evaluator for Graphviz"},
    {{"--html"}, {}, kTrace, "With trace: write a page that steps through the run"},
    {{"-h", "--help"}, {}, kAll, "Print this help", nullptr, "With a subcommand, print that one's help."},
    {{"--version"}, {}, kAll, "Print the version"},
  }},
}; }
// clang-format on

}  // namespace

const std::vector<OptionGroup>& option_groups() {
  static const std::vector<OptionGroup> kGroups = make_option_groups();
  return kGroups;
}

std::vector<const Option*> all_options() {
  std::vector<const Option*> options;
  for (const OptionGroup& group : option_groups()) {
    for (const Option& option : group.options) options.push_back(&option);
  }
  return options;
}

}  // namespace xsift::cli

// The one file that knows CLI11. It reads the options; the other words are sorted out here, since whether the
// first is a subcommand, a query or a file depends on what else was given.

#include "cli/arguments.hpp"

#include <fmt/core.h>
#include <CLI/CLI.hpp>

#include <algorithm>
#include <limits>
#include <map>
#include <memory>

#include "cli/values.hpp"

namespace xsift::cli {
namespace {

constexpr const char* kHelpOpening = R"(Examples:
  xsift '//book[price < 30]/title' shop.xml      elements, as XML
  xsift -t '//page[ns=0]/title' dump.xml         their text
  xsift -c '//way[tag/@k="highway"]' map.osm     how many there are
  xsift -m 3 '/*/*' big.xml                      the first three records
  xsift --var id=b7 '//book[@id=$id]' shop.xml   text from a script, safely
  tail -f log.xml | xsift '//event[@level="error"]'
  xsift paths big.xml                            what is in this file?
  xsift table //way -C id=@id -C n='count(nd)' map.osm
  xsift explain 'root.a[b].c'                    what runs, and what it holds

xsift is grep for XML of any size. QUERY is XPath, or a regular path expression
that starts with "root.". No FILE, or -, is standard input. -- ends the options.

Usage:
  xsift [OPTIONS] QUERY [FILE...]
  xsift [OPTIONS] -e QUERY [-e QUERY]... [FILE...]
  xsift [OPTIONS] -f QUERIES [FILE...]
  xsift table ROWS [-C NAME=EXPR]... [--format csv|tsv|jsonl] [FILE...]
  xsift paths [--json] [FILE...]
  xsift explain [--dot] [--backend NAME] QUERY | -e QUERY... | -f QUERIES
  xsift trace [--html] QUERY [FILE]
)";

constexpr const char* kHelpClosing =
    "\nExit status: 0 if there was a result other than false, 1 if not, 2 on any error.\n";

constexpr const char* kOutputGroup = "Output";
constexpr const char* kTableGroup = "With table";

class CommandLine {
 public:
  CommandLine() {
    app_.set_help_flag();
    app_.allow_extras();
    declare();
  }

  Arguments parse(std::span<const char* const> words) {
    try {
      app_.parse(std::vector<std::string>(words.rbegin(), words.rend()));
    } catch (const CLI::ParseError& error) {
      throw Error(fmt::format("{}; see xsift --help", error.what()));
    }
    if (given("--help")) return {.action = Action::show_message, .message = help()};
    if (given("--version"))
      return {.action = Action::show_message, .message = fmt::format("xsift {}\n", version())};

    Arguments arguments{.files = operands(),
                        .options = query_options(),
                        .print = print_options(),
                        .stats = given("--stats"),
                        .progress = !given("--no-progress"),
                        .dot = given("--dot"),
                        .html = given("--html")};
    const std::map<std::string, Action> subcommands{{"explain", Action::explain},
                                                    {"trace", Action::trace},
                                                    {"paths", Action::paths},
                                                    {"table", Action::table}};
    if (!arguments.files.empty() && subcommands.contains(arguments.files.front())) {
      subcommand_ = arguments.files.front();
      arguments.action = subcommands.at(subcommand_);
      arguments.files.erase(arguments.files.begin());
    }
    if (arguments.action != Action::paths) take_queries(arguments);
    check_fit(arguments);
    if (arguments.action == Action::table) take_table(arguments);
    if (arguments.files.empty()) arguments.files.emplace_back("-");
    return arguments;
  }

 private:
  void declare() {
    const char* group = "Queries";
    const auto flag = [&](const char* names, const char* description) {
      app_.add_option(names)
          ->description(description)
          ->group(group)
          ->expected(0)
          ->take_all()
          ->disable_flag_override();
    };
    const auto option = [&](const char* names, const char* value, const char* description) {
      app_.add_option(names)->description(description)->group(group)->type_name(value)->take_all();
    };
    option("-e", "QUERY", "A query; give several to run them in one pass");
    option("-f", "QUERIES", "A file with QUERY or NAME<TAB>QUERY on each line");
    option("-N", "PREFIX=URI", "Bind a prefix; -N =URI binds unprefixed names");
    option("--var", "NAME=VALUE", "Bind $NAME to a string");
    option("--syntax", "xpath|rpeq", "The language, instead of a guess");
    option("--backend", "NAME", "The evaluator: network (default), hlqt or twig");
    flag("--strict", "Follow XML 1.0 and XPath 1.0 exactly");
    group = "Input (gzip, bzip2, xz, zstd, zip, tar and 7z are told by content)";
    flag("--recover", "Repair bad characters, bare & and the like");
    option("--encoding", "NAME", "The input's encoding, whatever it declares");
    option("--dtd", "FILE", "Read this external DTD for every document");
    option("--member", "GLOB", "The members of an archive to read");
    group = kOutputGroup;
    flag("-t,--text", "Print string values instead of XML");
    flag("--json", "Print one JSON value a line");
    option("--array", "NAME", "With --json: make NAME a list even if it occurs once");
    flag("-0,--null", "End each result with NUL instead of a newline");
    flag("-c,--count", "Print the number of results");
    option("-m,--max-count", "N", "Stop after N results of each query");
    flag("-q,--quiet", "Print nothing; stop at the first result");
    flag("-H,--with-filename", "Start each result with FILE:");
    option("--wrap", "NAME", "Enclose all results in one root element");
    flag("--stats", "Report bytes, time and memory on standard error");
    flag("--no-progress", "Show no progress bar on a terminal");
    group = kTableGroup;
    option("-C", "NAME=EXPR", "A column: XPath from the row (default: its fields)");
    option("--format", "NAME", "csv (default), tsv or jsonl");
    option("--join", "TEXT", "What stands between a cell's values (default |)");
    flag("--verbatim", "Put no ' before a cell that looks like a formula");
    group = "Limits";
    option("--max-buffer", "SIZE", "The most data to hold, like 64M (default 1G)");
    option("--max-depth", "N", "The deepest nesting to accept (default 100000)");
    option("-j,--threads", "N", "The threads to use (default: the cores available)");
    group = "Other";
    flag("--dot", "With explain: draw the evaluator for Graphviz");
    flag("--html", "With trace: write a page that steps through the run");
    flag("-h,--help", "Print this help");
    flag("--version", "Print the version");
  }

  [[nodiscard]] std::string help() const {
    std::string text = kHelpOpening;
    std::string group;
    for (const CLI::Option* option : app_.get_options()) {
      if (option->get_group() != group) {
        group = option->get_group();
        text += fmt::format("\n{}:\n", group);
      }
      const auto& letters = option->get_snames();
      const auto& words = option->get_lnames();
      std::string names = letters.empty() ? "" : "-" + letters.front();
      if (!words.empty()) names += (letters.empty() ? "--" : ", --") + words.front();
      text += fmt::format("  {:<24}{}\n", names + " " + option->get_type_name(), option->get_description());
    }
    return text + kHelpClosing;
  }

  [[nodiscard]] bool given(const char* name) const { return app_.count(name) != 0; }
  [[nodiscard]] const std::vector<std::string>& all(const char* name) const {
    return app_.get_option(name)->results();
  }
  [[nodiscard]] const std::string& last(const char* name) const { return all(name).back(); }
  // To the library an empty value means none, but here it is more likely an unset variable of a script.
  [[nodiscard]] const std::string& filled(const char* name) const {
    if (last(name).empty()) throw Error(fmt::format("{} was given an empty value; see xsift --help", name));
    return last(name);
  }

  [[nodiscard]] std::vector<std::string> operands() const {
    std::vector<std::string> operands;
    bool options_ended = false;
    for (const std::string& word : app_.remaining()) {
      if (options_ended || word.size() < 2 || word.front() != '-') {
        operands.push_back(word);
      } else if (word == "--") {
        options_ended = true;
      } else {
        throw Error(fmt::format(
            "unknown option '{}'; see xsift --help. A query or file that starts with '-' goes after '--'",
            word));
      }
    }
    return operands;
  }

  [[nodiscard]] Options query_options() const {
    Options options{.strict = given("--strict"), .recover = given("--recover")};
    if (given("--encoding")) options.encoding = filled("--encoding");
    if (given("--dtd")) options.dtd = filled("--dtd");
    if (given("--member")) options.member = filled("--member");
    if (given("--syntax")) options.syntax = parse_syntax(last("--syntax"));
    if (given("--backend")) options.backend = parse_backend(last("--backend"));
    for (const std::string& word : all("-N")) {
      auto [prefix, uri] = parse_binding("-N", "PREFIX=URI or =URI", word);
      options.namespaces[prefix] = uri;
    }
    for (const std::string& word : all("--var")) {
      auto [name, value] = parse_binding("--var", "NAME=VALUE", word);
      if (name.empty()) throw Error(fmt::format("--var takes NAME=VALUE, not '{}'", word));
      options.variables[name] = value;
    }
    if (given("--max-buffer")) options.max_buffer = parse_size("--max-buffer", last("--max-buffer"));
    if (given("--max-depth")) {
      constexpr std::uint64_t kDeepest = std::numeric_limits<std::int32_t>::max();
      options.max_depth =
          static_cast<std::uint32_t>(std::min(parse_count("--max-depth", last("--max-depth")), kDeepest));
    }
    constexpr std::uint64_t kMostThreads = 1024;
    const std::uint64_t threads = given("--threads") ? parse_count("-j", last("--threads")) : 0;
    options.threads = static_cast<unsigned>(std::min(threads, kMostThreads));
    return options;
  }

  [[nodiscard]] PrintOptions print_options() const {
    PrintOptions options{.format = given("--text") ? Format::text : Format::xml,
                         .terminator = given("--null") ? '\0' : '\n',
                         .count = given("--count"),
                         .quiet = given("--quiet"),
                         .with_filename = given("--with-filename")};
    if (given("--json")) options.format = given("--text") ? Format::json_text : Format::json;
    options.arrays = all("--array");
    if (given("--array") && !given("--json")) throw Error("--array shapes JSON; add --json");
    if (given("--wrap")) options.wrap = last("--wrap");
    if (given("--max-count")) options.max_count = parse_count("-m", last("--max-count"));
    return options;
  }

  void take_queries(Arguments& arguments) const {
    auto& queries = arguments.queries;
    if (!given("-e") && !given("-f")) {
      if (arguments.files.empty())
        throw Error("no query was given; try xsift '//name' FILE, or see xsift --help");
      const std::string query = arguments.files.front();
      arguments.files.erase(arguments.files.begin());
      if (arguments.action == Action::select) refuse_bare_name(query, arguments.options.syntax);
      queries.push_back({.text = query});
      return;
    }
    // A query's place counts -e and -f together, in the order given.
    std::size_t next_query = 0;
    std::size_t next_file = 0;
    for (const CLI::Option* option : app_.parse_order()) {
      if (option->check_sname("e")) queries.push_back({.text = all("-e").at(next_query++)});
      if (option->check_sname("f")) read_queries(all("-f").at(next_file++), queries);
    }
    if (queries.empty())
      throw Error(fmt::format("{}: the file has no query; write one on each line", last("-f")));
    if (given("-f") || queries.size() > 1) arguments.print.names = names_of(queries);
  }

  void take_table(Arguments& arguments) const {
    for (const std::string& word : all("-C")) {
      auto [name, expression] = parse_binding("-C", "NAME=EXPR", word);
      // In `tag[@k="name"]` the first '=' is the expression's own.
      if (name.empty() || std::ranges::count(name, '[') > std::ranges::count(name, ']'))
        throw Error(fmt::format("-C takes NAME=EXPR, not '{}'", word));
      arguments.columns.push_back({std::move(name), std::move(expression)});
    }
    if (given("--format")) arguments.table.format = parse_table_format(last("--format"));
    if (given("--join")) arguments.table.join = last("--join");
    arguments.table.verbatim = given("--verbatim");
  }

  void check_records_fit(Action action) const {
    for (const CLI::Option* option : app_.parse_order()) {
      const std::string name = option->get_name();
      if (name == "--no-progress" || (name == "--json" && action == Action::paths)) continue;
      if (name == "--json") throw Error("--json does not apply to table; use --format jsonl");
      if (option->get_group() == kOutputGroup || name == "-e" || name == "-f" || name == "--backend" ||
          (name == "--syntax" && action == Action::paths)) {
        throw Error(fmt::format("{} does not apply to {}; see xsift --help", name, subcommand_));
      }
    }
  }

  void check_fit(const Arguments& arguments) const {
    if (arguments.dot && arguments.action != Action::explain)
      throw Error("--dot belongs to explain: xsift explain --dot QUERY");
    if (arguments.html && arguments.action != Action::trace)
      throw Error("--html belongs to trace: xsift trace --html QUERY FILE");
    for (const CLI::Option* option : app_.parse_order()) {
      if (option->get_group() == kTableGroup && arguments.action != Action::table)
        throw Error(
            fmt::format("{} belongs to table: xsift table ROWS -C NAME=EXPR FILE", option->get_name()));
    }
    if (arguments.action == Action::select) return;
    if (arguments.action == Action::paths || arguments.action == Action::table) {
      check_records_fit(arguments.action);
      return;
    }
    if (arguments.action == Action::trace && arguments.files.size() > 1) {
      throw Error(fmt::format("trace reads one input, but was also given '{}'", arguments.files[1]));
    }
    if (arguments.action == Action::explain && !arguments.files.empty()) {
      throw Error(fmt::format("explain reads no input, but was given '{}'; for several queries use -e",
                              arguments.files.front()));
    }
    for (const CLI::Option* option : app_.parse_order()) {
      if (option->get_group() == kOutputGroup) {
        throw Error(
            fmt::format("{} prints no results, so {} does not apply", subcommand_, option->get_name()));
      }
    }
  }

  CLI::App app_;
  std::string subcommand_;
};

}  // namespace

Arguments parse_arguments(std::span<const char* const> words) { return CommandLine().parse(words); }

}  // namespace xsift::cli

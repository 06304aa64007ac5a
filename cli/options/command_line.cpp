// The one file that knows CLI11, and the list of options.

#include "cli/options/command_line.hpp"

#include <fmt/core.h>
#include <CLI/CLI.hpp>

#include <algorithm>
#include <map>

#include "xsift/error.hpp"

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
  xsift subscribe -f SUBSCRIPTIONS [--window [TYPE=]SIZE]... [[TYPE=]FILE...]
  xsift subscribe -f SUBSCRIPTIONS --nats URL [--shard K/N] [--republish TYPE]
  xsift publish --nats URL [[TYPE=]FILE...]
  xsift broadcast [--split PATH]... [--cycles N] [--rate SIZE]
                  [--nats URL --channel NAME] [FILE]
  xsift tune [OPTIONS] QUERY [FILE | --nats URL --channel NAME]
  xsift explain [--dot] [--backend NAME] QUERY | -e QUERY... | -f QUERIES
  xsift trace [--html] QUERY [FILE]
)";

constexpr const char* kHelpClosing =
    "\nExit status: 0 if there was a result other than false, 1 if not, 2 on any error.\n";

void declare_options(CLI::App& app) {
  const char* group = "Queries";
  const auto flag = [&](const char* names, const char* description) {
    app.add_option(names)
        ->description(description)
        ->group(group)
        ->expected(0)
        ->take_all()
        ->disable_flag_override();
  };
  const auto option = [&](const char* names, const char* value, const char* description) {
    app.add_option(names)->description(description)->group(group)->type_name(value)->take_all();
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
  group = kSubscribeGroup;
  option("--window", "[TYPE=]SIZE", "A count (default 1), or a time like 500ms, 30s, 5m, 2h");
  option("--train", "FILE", "Documents like those to come, for speed");
  option("--nats", "URL", "The server; also with publish, broadcast and tune");
  option("--shard", "K/N", "Run the Kth of N shares of the subscriptions");
  option("--republish", "TYPE", "Also publish the results as documents of this type");
  option("--group", "NAME", "Whose checkpoints to use (default: the name of -f)");
  group = kBroadcastGroup;
  option("--split", "PATH", "Cut at these elements (default: repeated ones)");
  option("--cycles", "N", "How often to send it (default 1; 0 is for ever)");
  option("--rate", "SIZE", "The most bytes a second, like 500K");
  option("--channel", "NAME", "With --nats: the channel; also with tune");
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

std::string help_of(const CLI::App& app) {
  std::string text = kHelpOpening;
  std::string group;
  for (const CLI::Option* option : app.get_options()) {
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

// CLI11 names the option at the start of its message, with or without the dashes.
std::string describe_mismatch(const CLI::App& app, const CLI::ArgumentMismatch& error) {
  const std::string_view cause = error.what();
  const std::string name(cause.substr(0, cause.find_first_of(": ")));
  const CLI::Option* option = app.get_option_no_throw(name.starts_with('-') ? name : "--" + name);
  if (option == nullptr) return fmt::format("{}; see xsift --help", cause);
  if (option->get_expected_max() == 0)
    return fmt::format("{} takes no value; see xsift --help", option->get_name());
  return fmt::format("{0} needs a value: {0} {1}; see xsift --help", option->get_name(),
                     option->get_type_name());
}

std::vector<std::string> operands_of(const CLI::App& app) {
  std::vector<std::string> operands;
  bool options_ended = false;
  for (const std::string& word : app.remaining()) {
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

}  // namespace

CommandLine::CommandLine(std::span<const char* const> words) {
  CLI::App app;
  app.set_help_flag();
  app.allow_extras();
  declare_options(app);
  try {
    app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
  } catch (const CLI::ArgumentMismatch& error) {
    throw Error(describe_mismatch(app, error));
  } catch (const CLI::ParseError& error) {
    throw Error(fmt::format("{}; see xsift --help", error.what()));
  }
  std::map<const CLI::Option*, std::size_t> seen;
  for (const CLI::Option* option : app.parse_order())
    options_.push_back({option->get_name(), option->get_group(), option->results().at(seen[option]++)});
  if (given("--help")) {
    help_ = help_of(app);
  } else if (!given("--version")) {
    operands_ = operands_of(app);
  }
}

bool CommandLine::given(std::string_view name) const {
  return std::ranges::any_of(options_, [&](const GivenOption& option) { return option.name == name; });
}

std::vector<std::string> CommandLine::all(std::string_view name) const {
  std::vector<std::string> values;
  for (const GivenOption& option : options_) {
    if (option.name == name) values.push_back(option.value);
  }
  return values;
}

std::string CommandLine::filled(std::string_view name) const {
  if (last(name).empty()) throw Error(fmt::format("{} was given an empty value; see xsift --help", name));
  return last(name);
}

}  // namespace xsift::cli

// xsift subscribe: standing queries, in one process or as a worker on NATS.

#include <fmt/core.h>

#include <algorithm>
#include <csignal>
#include <filesystem>
#include <functional>
#include <limits>
#include <map>
#include <unordered_map>
#include <utility>

#include "cli/commands/commands.hpp"
#include "cli/commands/files.hpp"
#include "cli/options/query_error.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/interrupt.hpp"
#include "cli/terminal/signals.hpp"
#include "xsift/nats.hpp"

namespace xsift::cli {
namespace {

// Takes a whole new set, or throws a QueryError with the place of the bad one.
using Adopter = std::function<void(const std::vector<Subscription>&)>;

void check_subscribe(const Arguments& arguments, bool is_worker) {
  for (const char* name : {"--shard", "--republish", "--group"}) {
    if (!is_worker && arguments.has(name))
      throw Error(fmt::format("{} is for workers on NATS; add --nats URL", name));
  }
  if (!arguments.has("-f"))
    throw Error("subscribe needs a file of queries: xsift subscribe -f SUBSCRIPTIONS");
  if (is_worker && !arguments.operands.empty())
    throw Error("a worker reads its documents from NATS, not from a FILE; send them with xsift publish");
  // A second reader would find standard input empty.
  const bool for_documents =
      !is_worker && std::ranges::count(typed_files(arguments.files), "-", &TypedFile::path) != 0;
  const auto others =
      std::ranges::count(arguments.texts("-f"), "-") + std::ranges::count(arguments.texts("--train"), "-");
  if (others + (for_documents ? 1 : 0) > 1)
    throw Error("standard input can give only one of the subscriptions, the training and the documents");
}

WindowSize window_size(const GivenOption& given) {
  const auto [number, unit] = number_and_unit(given.text);
  const std::uint64_t value = number.value_or(0);
  if (value != 0 && unit.empty()) return value;
  // Times are compared in nanoseconds.
  constexpr std::uint64_t kLongest = std::numeric_limits<std::int64_t>::max() / 1000000;
  const std::map<std::string_view, std::uint64_t> units{{"ms", 1}, {"s", 1000}, {"m", 60000}, {"h", 3600000}};
  const auto scale = units.find(unit);
  if (value == 0 || scale == units.end() || value > kLongest / scale->second)
    given.refuse("a count from 1, or a time like 500ms, 30s, 5m or 2h");
  return std::chrono::milliseconds(value * scale->second);
}

Windows windows_of(const Arguments& arguments) {
  Windows windows;
  for (const GivenOption& given : arguments.all("--window")) {
    const std::size_t equals = given.text.find('=');
    if (equals == 0) given.refuse("SIZE or TYPE=SIZE");
    WindowSize& size =
        equals == std::string::npos ? windows.size : windows.by_type[given.text.substr(0, equals)];
    size = window_size({given.option, given.text.substr(equals + 1)});
  }
  return windows;
}

WorkerOptions worker_options(const Arguments& arguments) {
  WorkerOptions worker{.windows = windows_of(arguments)};
  worker.group = std::filesystem::path(arguments.texts("-f").front()).filename();
  std::ranges::replace_if(worker.group, std::not_fn(is_name_character), '_');
  if (const auto group = arguments.last("--group")) worker.group = group->filled();
  if (const auto given = arguments.last("--shard")) {
    const std::size_t slash = given->text.find('/');
    const std::uint64_t shard = whole_number(given->text.substr(0, slash)).value_or(0);
    const std::uint64_t shards = whole_number(given->text.substr(slash + 1)).value_or(0);
    if (slash == std::string::npos || shard == 0 || shard > shards || !std::in_range<std::uint32_t>(shards))
      given->refuse("K/N with K from 1 to N, like 2/4");
    worker.shard = static_cast<std::uint32_t>(shard);
    worker.shards = static_cast<std::uint32_t>(shards);
  }
  if (const auto type = arguments.last("--republish")) worker.republish = type->filled();
  return worker;
}

void read_subscriptions(const std::vector<std::string>& paths, bool may_be_empty, const Adopter& adopt) {
  std::vector<QueryText> queries;
  for (const std::string& path : paths) read_queries(path, queries);
  if (queries.empty() && !may_be_empty)
    throw Error(fmt::format("{}: the file has no query; write one on each line", paths.back()));
  std::vector<Subscription> subscriptions;
  for (std::string& name : names_of(queries))
    subscriptions.push_back({std::move(name), queries[subscriptions.size()].text});
  with_caret(queries, [&] { adopt(subscriptions); });
}

// Returns false after reporting why the old set stays.
bool reread_subscriptions(const std::vector<std::string>& paths, const Adopter& adopt) {
  try {
    for (const std::string& path : paths) {
      if (is_stream(path))
        throw Error(fmt::format("{}: only a regular file can be read again", name_of_file(path)));
    }
    read_subscriptions(paths, true, adopt);
    return true;
  } catch (const Error& error) {
    report(error.what());
    report("the subscriptions stay as they were");
    return false;
  }
}

template <typename Learner>
bool train_on_files(Learner& learner, const std::vector<std::string>& paths) {
  bool good = true;
  for (const std::string& path : paths)
    good = reporting_faults(path, [&] { learner.train(open_file(path)); }) && good;
  return good;
}

// Subscriptions in this process, over the FILE arguments.
class LocalRun {
 public:
  explicit LocalRun(const Arguments& arguments)
      : arguments_(arguments),
        broker_([this](const Notification& found) { print(found); }, windows_of(arguments),
                arguments.options) {}

  int run() {
    const std::vector<TypedFile> files = typed_files(arguments_.files);
    read_subscriptions(arguments_.texts("-f"), false, [&](const auto& set) { adopt(set); });
    if (!train_on_files(broker_, arguments_.texts("--train"))) return kFailure;
    bool good = true;
    try {
      for (const TypedFile& file : files) good = reporting_faults(file.path, [&] { read(file); }) && good;
    } catch (const ClosedPipe&) {
      // The status is that of what was read.
    }
    return status_of(good, found_);
  }

 private:
  void read(const TypedFile& file) {
    refuse_output_file(file.path);
    attend();
    try {
      broker_.publish(open_file(file.path, {hangups_.descriptor(), [this] { attend(); }}), file.type, [this] {
        throw_if_interrupted();
        attend();
      });
    } catch (...) {
      flush();
      throw;
    }
    flush();
  }

  void print(const Notification& found) {
    constexpr std::size_t kMostUnwritten = std::size_t{64} << 10U;
    found_ = true;
    unwritten_ += found.json() + '\n';
    if (unwritten_.size() >= kMostUnwritten) flush();
  }

  void flush() { write_output(std::exchange(unwritten_, {})); }

  void attend() {
    flush();
    if (!hangups_.take()) return;
    const bool changed = reread_subscriptions(arguments_.texts("-f"), [&](const auto& set) {
      // A silent trial comes first, so that a bad query leaves the running set whole.
      Options options = arguments_.options;
      options.notice = nullptr;
      Broker trial([](const Notification&) {}, {}, options);
      add_changed(trial, set);
      adopt(set);
    });
    if (changed) report(fmt::format("ready: {} subscriptions", current_.size()));
  }

  void add_changed(Broker& broker, const std::vector<Subscription>& set) const {
    for (std::size_t i = 0; i < set.size(); ++i) {
      if (const auto old = current_.find(set[i].name); old != current_.end() && old->second == set[i].query)
        continue;
      try {
        broker.subscribe(set[i].name, set[i].query);
      } catch (const QueryError& error) {
        throw QueryError(error.what(), error.position(), i);
      }
    }
  }

  void adopt(const std::vector<Subscription>& set) {
    add_changed(broker_, set);
    std::unordered_map<std::string, std::string> next;
    for (const auto& [name, query] : set) next.emplace(name, query);
    for (const auto& [name, query] : current_) {
      if (!next.contains(name)) broker_.unsubscribe(name);
    }
    current_ = std::move(next);
  }

  const Arguments& arguments_;
  Signals hangups_{SIGHUP};
  Broker broker_;
  std::unordered_map<std::string, std::string> current_;
  std::string unwritten_;
  bool found_ = false;
};

int run_worker(const Arguments& arguments, const std::string& url) {
  const std::vector<std::string> paths = arguments.texts("-f");
  const Signals hangups{SIGHUP};
  NatsWorker worker(url, worker_options(arguments), arguments.options);
  const Adopter adopt = [&](const auto& set) { worker.subscribe(set); };
  read_subscriptions(paths, false, adopt);
  if (!train_on_files(worker, arguments.texts("--train"))) return kFailure;
  const Signals stops{SIGINT, SIGTERM};
  worker.run([&] {
    if (hangups.take()) reread_subscriptions(paths, adopt);
    return !stops.take();
  });
  return kSuccess;
}

int run_subscribe(const Arguments& arguments) {
  const std::string url = arguments.has("--nats") ? arguments.last("--nats")->filled() : "";
  check_subscribe(arguments, !url.empty());
  if (!url.empty()) return run_worker(arguments, url);
  catch_interrupts(kPatience);
  return LocalRun(arguments).run();
}

}  // namespace

const Command kSubscribeCommand{
    .bit = kSubscribe,
    .name = "subscribe",
    .summary = "Run standing queries over each top-level element, with joins between types",
    .usage =
        "  xsift subscribe -f SUBSCRIPTIONS [--window [TYPE=]SIZE]... [[TYPE=]FILE...]\n"
        "  xsift subscribe -f SUBSCRIPTIONS --nats URL [--shard K/N] [--republish TYPE]\n",
    .examples = "  xsift subscribe -f watch.txt --window story=10 story=news.xml quotes.xml\n",
    .notes =
        "A document's type, which docType() tests, is TYPE or else its element's name.\n"
        "SIGHUP reads the subscriptions again.\n"
        "Exit status: 0 if something was printed, 1 if not, 2 on any error.\n"
        "A worker on NATS exits with 0 when it is stopped.\n",
    .hint = "xsift subscribe -f SUBSCRIPTIONS",
    .handles_signals = true,
    .run = run_subscribe};

}  // namespace xsift::cli

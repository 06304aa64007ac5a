#include "cli/commands/subscribe.hpp"

#include <fmt/core.h>

#include <csignal>
#include <functional>
#include <unordered_map>
#include <utility>

#include "cli/commands/files.hpp"
#include "cli/commands/select.hpp"
#include "cli/options/query_error.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/interrupt.hpp"
#include "cli/terminal/signals.hpp"
#include "xsift/nats.hpp"

namespace xsift::cli {
namespace {

// Takes a whole new set, or throws a QueryError with the place of the bad one.
using Adopter = std::function<void(const std::vector<Subscription>&)>;

Options messaging_options(const Arguments& arguments) {
  Options options = arguments.options;
  options.notice = report;
  // The reader of an input changes the subscriptions, so nothing may read ahead.
  options.threads = 1;
  return options;
}

void read_subscriptions(const std::vector<std::string>& paths, bool may_be_empty, const Adopter& adopt) {
  std::vector<QueryText> queries;
  for (const std::string& path : paths) read_queries(path, queries);
  if (queries.empty() && !may_be_empty)
    throw Error(fmt::format("{}: the file has no query; write one on each line", paths.back()));
  std::vector<Subscription> subscriptions;
  for (std::string& name : names_of(queries))
    subscriptions.push_back({std::move(name), queries[subscriptions.size()].text});
  try {
    adopt(subscriptions);
  } catch (const QueryError& error) {
    throw Error(describe_query_error(error, queries));
  }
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

std::vector<TypedFile> typed_files(const Arguments& arguments) {
  std::vector<TypedFile> files;
  files.reserve(arguments.files.size());
  for (const std::string& word : arguments.files) files.push_back(typed_file(word));
  return files;
}

class LocalRun {
 public:
  explicit LocalRun(const Arguments& arguments)
      : arguments_(arguments),
        broker_([this](const Notification& found) { print(found); }, arguments.messaging.worker.windows,
                messaging_options(arguments)) {}

  int run() {
    const std::vector<TypedFile> files = typed_files(arguments_);
    read_subscriptions(arguments_.messaging.subscription_files, false, [&](const auto& set) { adopt(set); });
    if (!train_on_files(broker_, arguments_.messaging.training_files)) return kFailure;
    bool failed = false;
    try {
      for (const TypedFile& file : files)
        failed = !reporting_faults(file.path, [&] { read(file); }) || failed;
    } catch (const ClosedPipe&) {
      // The status is that of what was read.
    }
    if (failed) return kFailure;
    return found_ ? kSuccess : kNothingFound;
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
    const bool changed = reread_subscriptions(arguments_.messaging.subscription_files, [&](const auto& set) {
      Broker trial([](const Notification&) {}, {}, arguments_.options);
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

int run_worker(const Arguments& arguments) {
  const MessagingArguments& messaging = arguments.messaging;
  const Signals hangups{SIGHUP};
  NatsWorker worker(messaging.url, messaging.worker, messaging_options(arguments));
  const Adopter adopt = [&](const auto& set) { worker.subscribe(set); };
  read_subscriptions(messaging.subscription_files, false, adopt);
  if (!train_on_files(worker, messaging.training_files)) return kFailure;
  const Signals stops{SIGINT, SIGTERM};
  worker.run([&] {
    if (hangups.take()) reread_subscriptions(messaging.subscription_files, adopt);
    return !stops.take();
  });
  return kSuccess;
}

}  // namespace

int run_subscriptions(const Arguments& arguments) {
  return arguments.messaging.url.empty() ? LocalRun(arguments).run() : run_worker(arguments);
}

int publish_files(const Arguments& arguments) {
  const std::vector<TypedFile> files = typed_files(arguments);
  NatsPublisher publisher(arguments.messaging.url, messaging_options(arguments));
  bool failed = false;
  for (const TypedFile& file : files)
    failed =
        !reporting_faults(file.path, [&] { publisher.publish(open_file(file.path), file.type); }) || failed;
  if (failed) return kFailure;
  return publisher.published() != 0 ? kSuccess : kNothingFound;
}

}  // namespace xsift::cli

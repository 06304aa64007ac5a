// One shard of a group's subscriptions. It fetches a batch of documents, stores their notifications, and only
// then moves its checkpoint. After a restart it reads from the oldest document that was in a window, quietly
// up to the checkpoint.

#include <algorithm>
#include <optional>
#include <unordered_map>
#include <utility>

#include "base/moved_from.hpp"
#include "base/wording.hpp"
#include "messaging/distributed/checkpoint.hpp"
#include "messaging/distributed/subjects.hpp"
#include "messaging/distributed/worker_outbox.hpp"
#include "messaging/nats/session.hpp"
#include "messaging/pubsub/broker_core.hpp"
#include "xsift/nats.hpp"

namespace xsift {
namespace {

// Thrown to leave a wait for the server when the worker is stopped.
struct WorkerStopped {};

// A new leader answers before it has applied all that its predecessor stored.
constexpr std::chrono::seconds kLeaderCatchUp{30};

Options with_some_notice(Options options) {
  if (!options.notice) options.notice = [](std::string_view) {};
  return options;
}

WorkerOptions checked(WorkerOptions worker) {
  pubsub::check_subject_name("the group", worker.group);
  if (!worker.republish.empty()) pubsub::check_subject_name("the type", worker.republish);
  if (worker.shard == 0 || worker.shard > worker.shards) throw Error("a shard K/N needs K from 1 to N");
  return worker;
}

// Throws InputError or LimitError.
std::string only_element(const nats::Stored& stored, const Options& options) {
  std::string element;
  pubsub::for_each_document(
      Input::from_memory(stored.message.data, "document " + std::to_string(stored.sequence)), options,
      [&](std::string_view, std::string_view xml) {
        if (!element.empty()) throw InputError("the message has more than one top-level element");
        element = xml;
      });
  if (element.empty()) throw InputError("the message has no element");
  return element;
}

}  // namespace

class NatsWorker::State {
 public:
  State(std::string_view url, WorkerOptions worker, const Options& options)
      : worker_(checked(std::move(worker))),
        options_(with_some_notice(options)),
        core_([this](const Notification& found) { notify(found); }, worker_.windows, options_),
        session_(nats::parse_addresses(url), {.connected = [this](nats::JetStream& link) { connected(link); },
                                              .waiting =
                                                  [this](const auto&, auto) {
                                                    if (!go_on_()) throw WorkerStopped();
                                                  },
                                              .notice = options_.notice}),
        outbox_(session_, worker_.group, worker_.republish, options_.notice),
        store_(worker_.group, worker_.shard, worker_.shards) {}

  void subscribe(const std::vector<Subscription>& subscriptions) {
    Options quiet = options_;
    quiet.notice = {};
    pubsub::BrokerCore trial([](const Notification&) {}, worker_.windows, quiet);
    std::unordered_map<std::string, std::uint64_t> valid;
    std::vector<Subscription> own;
    for (std::size_t i = 0; i < subscriptions.size(); ++i) {
      const auto& [name, query] = subscriptions[i];
      const std::uint64_t hash = pubsub::stable_hash(query);
      try {
        pubsub::check_subject_name("the name", name);
        if (!valid.emplace(name, hash).second) throw Error("two subscriptions are called '" + name + "'");
        if (const auto old = valid_.find(name); old == valid_.end() || old->second != hash)
          trial.subscribe("trial", query);
      } catch (const QueryError& error) {
        throw QueryError(error.cause(), error.position(), i);
      } catch (const Error& error) {
        throw QueryError(error.cause(), 0, i);
      }
      if (pubsub::shard_of(name, worker_.shards) == worker_.shard) own.push_back(subscriptions[i]);
    }
    valid_ = std::move(valid);
    pending_ = std::move(own);
  }

  void train(Input input) { core_.train(std::move(input)); }

  void run(const std::function<bool()>& go_on) {
    if (go_on_) throw Error("a worker runs only once; make another");
    go_on_ = go_on;
    try {
      session_.connect();
      start();
      while (go_on_()) {
        if (pending_) adopt(take_pending(), true);
        work_through_batch();
      }
    } catch (const WorkerStopped&) {
      // What was not acknowledged lies past the checkpoint.
    }
    session_.close();
  }

 private:
  void connected(nats::JetStream& link) {
    open_documents(link);
    link.open(pubsub::kStateStream);
    outbox_.open(link);
  }

  // Sequence numbers mean nothing in another stream of the same name.
  nats::StreamState open_documents(nats::JetStream& link) {
    // The wait for a leader to catch up starts afresh after any other outcome.
    const auto behind_since = std::exchange(behind_since_, std::nullopt);
    nats::StreamState stream = link.open(pubsub::kDocumentStream);
    const pubsub::StreamPosition& position = checkpoint_.position;
    if (stream.is_replicated && stream.last < position.done) {
      const auto now = std::chrono::steady_clock::now();
      behind_since_ = behind_since.value_or(now);
      if (now - behind_since.value_or(now) < kLeaderCatchUp) {
        throw nats::Interrupted(std::string("the leader of ") + pubsub::kDocumentStream.name +
                                " does not have document " + std::to_string(position.done) + " yet");
      }
    }
    if (stream.last < position.done || (stream.first <= position.done && stream.first_time > position.time)) {
      throw Error("group " + worker_.group + " had reached document " + std::to_string(position.done) +
                  ", but " + pubsub::kDocumentStream.name +
                  " has since been replaced or has lost its end; delete " + pubsub::kStateStream.name +
                  " to start afresh");
    }
    return stream;
  }

  std::vector<Subscription> take_pending() {
    return std::exchange(pending_, std::nullopt).value_or(std::vector<Subscription>{});
  }

  void start() {
    const std::vector<Subscription> own = take_pending();
    pubsub::Roster wanted;
    for (const auto& [name, query] : own) wanted[name].query = pubsub::stable_hash(query);
    session_.run([&](nats::JetStream& link) {
      checkpoint_ = store_.load(link, wanted);
      const nats::StreamState stream = open_documents(link);
      if (checkpoint_.roster.empty()) checkpoint_.position = {stream.last, stream.last_time, stream.last + 1};
    });
    next_ = checkpoint_.position.replay;
    adopt(own, false);
  }

  // The roster is stored before a new subscription sees anything, so a restart gives it the same start.
  void adopt(const std::vector<Subscription>& own, bool running) {
    std::uint64_t last = 0;
    session_.run([&](nats::JetStream& link) { last = open_documents(link).last; });
    pubsub::Roster roster;
    std::size_t added = 0;
    for (const auto& [name, query] : own) {
      const std::uint64_t hash = pubsub::stable_hash(query);
      const auto old = checkpoint_.roster.find(name);
      const bool known = old != checkpoint_.roster.end() && old->second.query == hash;
      const pubsub::RosterEntry entry = known ? old->second : pubsub::RosterEntry{hash, last + 1};
      if (!known || !running) core_.subscribe(name, query, entry.from);
      roster.emplace(name, entry);
      added += known ? 0 : 1;
    }
    for (const auto& [name, entry] : checkpoint_.roster) {
      if (!roster.contains(name)) core_.unsubscribe(name);
    }
    checkpoint_.roster = std::move(roster);
    session_.run([&](nats::JetStream& link) { store_.save(link, checkpoint_); });
    options_.notice("ready: group " + worker_.group + ", shard " + std::to_string(worker_.shard) + "/" +
                    std::to_string(worker_.shards) + ", " + std::to_string(own.size()) + " subscriptions (" +
                    std::to_string(added) + " new), after document " +
                    std::to_string(checkpoint_.position.done));
  }

  void work_through_batch() {
    std::vector<nats::Stored> batch;
    session_.run([&](nats::JetStream& link) { batch = link.fetch(pubsub::kDocumentStream, next_); });
    for (const nats::Stored& stored : batch) receive(stored);
    if (batch.empty() || batch.back().sequence <= checkpoint_.position.done) return;
    outbox_.flush();
    pubsub::StreamPosition& position = checkpoint_.position;
    position.done = batch.back().sequence;
    position.time = batch.back().time;
    position.replay = core_.oldest_document().value_or(next_);
    std::erase_if(position.refused, [&](const auto& run) { return run.second < position.replay; });
    session_.run([&](nats::JetStream& link) { store_.advance(link, checkpoint_); });
  }

  void receive(const nats::Stored& stored) {
    if (stored.sequence > next_) {
      options_.notice("documents " + std::to_string(next_) + " to " + std::to_string(stored.sequence - 1) +
                      " are no longer in " + pubsub::kDocumentStream.name +
                      ", so what depends on them is not notified; keep documents for longer");
    }
    next_ = stored.sequence + 1;
    const bool quiet = stored.sequence <= checkpoint_.position.done;
    if (quiet && checkpoint_.position.has_refused(stored.sequence)) return;
    const auto pass_over = [&](const auto& error) {
      if (quiet) return;
      const std::string place =
          error.line() == 0 ? "" : ":" + std::to_string(error.line()) + ":" + std::to_string(error.column());
      const bool arrived = core_.last_document() == stored.sequence;
      give_notice(options_.notice, "document " + std::to_string(stored.sequence) + place + ": " +
                                       error.cause() +
                                       (arrived ? "; that notification is left out" : "; passed over"));
    };
    const std::string_view subject = stored.message.subject;
    arriving_ = &stored;
    try {
      core_.publish({.type = subject.substr(subject.rfind('.') + 1),
                     .xml = only_element(stored, options_),
                     .number = stored.sequence,
                     .time = std::chrono::nanoseconds(stored.time),
                     .quiet = quiet});
    } catch (const InputError& error) {
      pass_over(error);
    } catch (const LimitError& error) {
      if (core_.last_document() != stored.sequence)
        checkpoint_.position.refuse(stored.sequence, stored.sequence);
      pass_over(error);
    }
  }

  void notify(const Notification& found) {
    if (found.document > checkpoint_.roster.find(found.subscription)->second.done)
      outbox_.add(found, *arriving_);
  }

  WorkerOptions worker_;
  Options options_;
  pubsub::BrokerCore core_;
  nats::Session session_;
  pubsub::Outbox outbox_;
  pubsub::CheckpointStore store_;
  pubsub::Checkpoint checkpoint_;
  std::unordered_map<std::string, std::uint64_t>
      valid_;  // the whole group's queries, which need no new trial
  std::optional<std::vector<Subscription>> pending_;
  std::function<bool()> go_on_;
  std::uint64_t next_ = 1;
  std::optional<std::chrono::steady_clock::time_point> behind_since_;
  const nats::Stored* arriving_ = nullptr;
};

NatsWorker::NatsWorker(std::string_view url, WorkerOptions worker, const Options& options)
    : state_(std::make_unique<State>(url, std::move(worker), options)) {}
NatsWorker::NatsWorker(NatsWorker&& other) noexcept = default;
NatsWorker& NatsWorker::operator=(NatsWorker&& other) noexcept = default;
NatsWorker::~NatsWorker() = default;

void NatsWorker::subscribe(const std::vector<Subscription>& subscriptions) {
  alive(state_).subscribe(subscriptions);
}
void NatsWorker::train(Input input) { alive(state_).train(std::move(input)); }
void NatsWorker::run(const std::function<bool()>& go_on) { alive(state_).run(go_on); }

}  // namespace xsift

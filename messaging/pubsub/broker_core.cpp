#include "messaging/pubsub/broker_core.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "messaging/pubsub/join/answer_cache.hpp"
#include "messaging/pubsub/join/frequencies.hpp"
#include "messaging/pubsub/join/join_tree.hpp"
#include "messaging/pubsub/join/solver.hpp"
#include "messaging/pubsub/match/failures.hpp"
#include "messaging/pubsub/match/fault_isolation.hpp"
#include "messaging/pubsub/store/window.hpp"
#include "xml/lexical/prolog.hpp"
#include "xsift/error.hpp"

namespace xsift::pubsub {
namespace {

void check_size(const WindowSize& size) {
  const auto* count = std::get_if<std::uint64_t>(&size);
  if (count != nullptr ? *count == 0 : std::get<std::chrono::milliseconds>(size).count() <= 0)
    throw Error("a window's size must be more than zero");
}

Query documents_query(Options options) {
  options.syntax = Syntax::xpath;
  options.backend = Backend::network;
  return Query::compile("/*", options);
}

}  // namespace

bool is_plain_name(std::string_view name) {
  return !name.empty() && std::ranges::all_of(name, [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_' || c == '-';
  });
}

void for_each_document(Input input, const Options& options,
                       const std::function<void(std::string_view, std::string_view)>& visit) {
  for (const Match& match : documents_query(options).select(std::move(input))) {
    const std::string_view declaration = options.strict ? "" : xml::declaration_needed_by(match.xml());
    if (declaration.empty()) {
      visit(match.name(), match.xml());
    } else {
      visit(match.name(), std::string(declaration).append(match.xml()));
    }
  }
}

class BrokerCore::State {
 public:
  State(std::function<void(const Notification&)> callback, Windows sizes, const Options& options,
        Optimisations optimisations)
      : callback_(std::move(callback)),
        sizes_(std::move(sizes)),
        options_(options),
        optimisations_(optimisations) {
    static_cast<void>(documents_query(options));
    check_size(sizes_.size);
    for (const auto& size : sizes_.by_type) check_size(size.second);
  }

  void subscribe(std::string_view name, std::string_view query, std::uint64_t from) {
    if (!is_plain_name(name))
      throw Error("'" + std::string(name) + "' cannot name a subscription; use letters, digits, '_' and '-'");
    const auto known = by_name_.find(name);
    if (known != by_name_.end() && known->second->query == query) return;
    std::unique_ptr<Subscription> made = make(query);
    made->name = name;
    made->query = query;
    made->from = std::max(from, last_number_ + 1);
    made->order = ++added_;
    unsubscribe(name);
    Subscription& subscription = *subscriptions_.emplace_back(std::move(made));
    by_name_.emplace(subscription.name, &subscription);
    tree_.add(subscription);
  }

  bool unsubscribe(std::string_view name) {
    const auto known = by_name_.find(name);
    if (known == by_name_.end()) return false;
    known->second->is_removed = true;
    by_name_.erase(known);
    if (!is_publishing_) tidy();
    return true;
  }

  void train(Input input) {
    for_each_document(std::move(input), options_,
                      [&](std::string_view /*name*/, std::string_view xml) { matcher_.train(xml); });
  }

  void publish(const Arrival& arrival) {
    if (is_publishing_)
      throw Error("a Broker's callback called its publish(); keep the document until that returns");
    if (arrival.number <= last_number_) throw Error("the numbers of documents must rise");
    is_publishing_ = true;
    try {
      receive(arrival);
    } catch (...) {
      is_publishing_ = false;
      throw;
    }
    is_publishing_ = false;
    tidy();
  }

  [[nodiscard]] std::optional<std::uint64_t> oldest_document() const {
    std::optional<std::uint64_t> oldest;
    for (const auto& entry : windows_) {
      if (const auto own = entry.second.oldest()) oldest = std::min(*own, oldest.value_or(*own));
    }
    return oldest;
  }

  [[nodiscard]] std::uint64_t last_document() const { return last_number_; }

  [[nodiscard]] std::uint64_t held() const {
    std::uint64_t bytes = 0;
    for (const auto& entry : windows_) bytes += entry.second.bytes();
    return bytes;
  }

 private:
  std::unique_ptr<Subscription> make(std::string_view query) {
    const std::uint64_t revision = catalog_.revision();
    const JoinPlan plan = residues_.plan(query, optimisations_.normalisation);
    try {
      auto subscription = std::make_unique<Subscription>(plan, catalog_, values_);
      if (catalog_.revision() != revision) check_sources(*subscription);
      return subscription;
    } catch (const QueryError&) {
      catalog_.sweep();
      throw;
    }
  }

  // Checks the paths now, because the network is compiled later, when it is too late to refuse them.
  void check_sources(const Subscription& subscription) const {
    try {
      for (const Subscription::Side& side : subscription.sides) matcher_.check(*side.stream->source);
    } catch (const QueryError& error) {
      throw QueryError(error.cause(), subscription.is_for_every_document() ? error.position() : 0);
    }
  }

  // Removed subscriptions stay in the Join Tree until they are many, and then it is built again.
  void tidy() {
    if (4 * (subscriptions_.size() - by_name_.size()) > by_name_.size()) rebuild();
  }

  // Must not run while a document is matched or notified. That keeps alive the streams and types of removed
  // subscriptions.
  void rebuild() {
    tree_.clear();
    std::erase_if(subscriptions_, [](const auto& subscription) { return subscription->is_removed; });
    catalog_.sweep();
    std::erase_if(windows_, [](const auto& entry) { return !entry.second.is_used(); });
    for (const auto& subscription : subscriptions_) tree_.add(*subscription);
  }

  void reorder_for(std::string_view type_name) {
    auto type = find_type(type_name);
    if (!type || !optimisations_.reordering || !frequencies_.count(*type, catalog_)) return;
    type.reset();
    rebuild();
  }

  [[nodiscard]] std::shared_ptr<DocumentType> find_type(std::string_view name) const {
    return name.empty() ? nullptr : catalog_.find_type(name);
  }

  Window& window_of(const std::shared_ptr<DocumentType>& type) {
    const auto size = sizes_.by_type.find(type->name);
    return windows_.try_emplace(type->name, type, size != sizes_.by_type.end() ? size->second : sizes_.size)
        .first->second;
  }

  // Matches the document, and puts it in its window.
  Intake take_in(const Arrival& arrival, std::chrono::nanoseconds now) {
    const auto type = find_type(arrival.type);
    Window* const window = type ? &window_of(type) : nullptr;
    Intake intake;
    if (type) intake.streams = alive(type->streams);
    intake.windowed = intake.streams.size();
    if (const auto everyone = catalog_.find_type(""); everyone && !arrival.quiet) {
      for (auto& stream : alive(everyone->streams)) intake.streams.push_back(std::move(stream));
    }
    std::uint64_t room = options_.max_buffer - held();
    for (const auto& entry : windows_) room += entry.second.leaving(now, &entry.second == window);
    Admitter(matcher_, values_, options_.max_buffer).admit(intake, arrival.xml, arrival.number, room);
    if (window != nullptr) {
      window->add(std::move(intake.kept), now, std::span(intake.streams).first(intake.windowed),
                  intake.tables, residues_);
    }
    return intake;
  }

  Intake take_in_or_make_room(const Arrival& arrival, std::chrono::nanoseconds now) {
    try {
      return take_in(arrival, now);
    } catch (const LimitError&) {
      if (subscriptions_.size() == by_name_.size()) throw;
    }
    rebuild();
    return take_in(arrival, now);
  }

  void receive(const Arrival& arrival) {
    reorder_for(arrival.type);
    const auto now = std::max(now_, arrival.time);
    const Intake intake = take_in_or_make_room(arrival, now);
    // Only now does the document count as arrived, and move the time on.
    now_ = now;
    for (auto& entry : windows_) entry.second.expire(now, arrival.number);
    last_number_ = arrival.number;
    if (arrival.quiet) return;

    agenda_.calls.clear();
    if (!agenda_.sets.begin()) tree_.drain_pool(arrival.number);
    answers_.clear();
    for (std::size_t i = 0; i < intake.streams.size(); ++i) {
      Stream& stream = *intake.streams[i];
      stream.passing = i < intake.windowed ? nullptr : intake.tables[i];
      if (intake.tables[i] != nullptr && stream.audience) stream.audience->wake(agenda_);
    }
    const auto type = find_type(arrival.type);
    if (type) {
      tree_.wake(*type, agenda_);
      solver_.begin(*type, *oldest_document());
    }
    Failures failures;
    if (!intake.faults.empty()) leave_out_failed(intake, failures);
    notify(arrival.number, type.get(), failures);
    failures.throw_if_any();
  }

  void leave_out_failed(const Intake& intake, Failures& failures) {
    std::unordered_set<const Subscription*> failed;
    for (const auto& subscription : subscriptions_) {
      if (subscription->is_removed || subscription->from > last_number_) continue;
      for (const Subscription::Side& side : subscription->sides) {
        const auto fault = intake.faults.find(side.stream.get());
        if (fault != intake.faults.end() && failed.insert(subscription.get()).second)
          failures.add(subscription->name, fault->second);
      }
    }
    std::erase_if(agenda_.calls,
                  [&](const Agenda::Call& call) { return failed.contains(call.subscription); });
  }

  void notify(std::uint64_t document, const DocumentType* arrived, Failures& failures) {
    std::ranges::sort(agenda_.calls, {}, &Agenda::Call::order);
    const std::uint64_t oldest = oldest_document().value_or(0);
    for (std::span<const Agenda::Call> rest = agenda_.calls; !rest.empty();) {
      const Subscription& subscription = *rest[0].subscription;
      const auto calls = std::span(rest.begin(), std::ranges::find_if(rest, [&](const Agenda::Call& call) {
                                     return call.order != rest[0].order;
                                   }));
      rest = rest.subspan(calls.size());
      constexpr std::size_t kAhead = 8;
      if (rest.size() > kAhead) __builtin_prefetch(rest[kAhead].subscription);
      if (subscription.is_removed || subscription.from > document) continue;
      std::span<const Notification::Result> results;
      try {
        // A subscription that was added recently sees less than the whole windows.
        const bool shares =
            subscription.answer_index != nullptr && optimisations_.join_tree && subscription.from <= oldest;
        results = shares ? answers_.find(subscription, calls[0].values, *arrived, agenda_.sets)
                         : results_of(subscription, calls);
      } catch (const Error&) {
        failures.add(subscription.name, std::current_exception());
      }
      if (!results.empty()) callback_({subscription.name, document, results});
    }
  }

  std::span<const Notification::Result> results_of(const Subscription& subscription,
                                                   std::span<const Agenda::Call> calls) {
    report_.begin(subscription, last_number_);
    if (subscription.is_for_every_document()) {
      report_.add_all(*subscription.sides[0].stream->passing);
    } else {
      solver_.solve(calls, agenda_.sets);
    }
    return report_.finish();
  }

  std::function<void(const Notification&)> callback_;
  Windows sizes_;
  Options options_;
  Optimisations optimisations_;
  ValueIds values_;
  Residues residues_{options_};
  Catalog catalog_;
  Matcher matcher_{catalog_, options_};
  std::vector<std::unique_ptr<Subscription>> subscriptions_;
  std::unordered_map<std::string_view, Subscription*> by_name_;
  std::map<std::string, Window> windows_;
  JoinTree tree_{optimisations_};
  Frequencies frequencies_;
  Agenda agenda_;
  AnswerCache answers_;
  Evaluation evaluation_{residues_};
  ResultCollector report_{evaluation_, options_.max_buffer};
  Solver solver_{evaluation_, report_, optimisations_.join_tree};
  std::uint64_t added_ = 0;
  std::uint64_t last_number_ = 0;
  std::chrono::nanoseconds now_ = std::chrono::nanoseconds::min();
  bool is_publishing_ = false;
};

BrokerCore::BrokerCore(std::function<void(const Notification&)> callback, Windows windows,
                       const Options& options, Optimisations optimisations)
    : state_(std::make_unique<State>(std::move(callback), std::move(windows), options, optimisations)) {}
BrokerCore::~BrokerCore() = default;

void BrokerCore::subscribe(std::string_view name, std::string_view query, std::uint64_t from) {
  state_->subscribe(name, query, from);
}
bool BrokerCore::unsubscribe(std::string_view name) { return state_->unsubscribe(name); }
void BrokerCore::train(Input input) { state_->train(std::move(input)); }
void BrokerCore::publish(const Arrival& arrival) { state_->publish(arrival); }
std::optional<std::uint64_t> BrokerCore::oldest_document() const { return state_->oldest_document(); }
std::uint64_t BrokerCore::held() const { return state_->held(); }
std::uint64_t BrokerCore::last_document() const { return state_->last_document(); }

}  // namespace xsift::pubsub

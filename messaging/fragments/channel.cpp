// Core NATS, which keeps nothing: a message that is lost comes again in the next cycle.
//
//   xsift.fragments.CHANNEL.structure      tag structures
//   xsift.fragments.CHANNEL.EDITION.SID    fillers
//   xsift.fragments.CHANNEL.end            the last edition of a server that has finished

#include "messaging/fragments/channel.hpp"

#include <algorithm>
#include <chrono>
#include <set>
#include <utility>

#include "messaging/nats/listener.hpp"
#include "messaging/nats/session.hpp"
#include "messaging/pubsub/publisher.hpp"

namespace xsift::fragments {
namespace {

using CoreSession = nats::BasicSession<nats::Connection>;
using SteadyClock = std::chrono::steady_clock;

// For a NATS server that is lost, and for a broadcast that has fallen silent.
constexpr std::chrono::minutes kChannelPatience{1};

class Subjects {
 public:
  explicit Subjects(const std::string& channel) : prefix_("xsift.fragments." + channel + '.') {
    pubsub::check_subject_name("the channel", channel);
  }

  [[nodiscard]] std::string everything() const { return prefix_ + '>'; }
  [[nodiscard]] std::string structure() const { return prefix_ + "structure"; }
  [[nodiscard]] std::string end() const { return prefix_ + "end"; }
  // It lacks the last token.
  [[nodiscard]] std::string fillers(Edition edition) const { return prefix_ + edition_text(edition) + '.'; }

 private:
  std::string prefix_;
};

// A message is written to the socket at once, and the write waits while the NATS server is behind.
class ChannelTransmitter final : public Transmitter {
 public:
  ChannelTransmitter(const Channel& channel, const Options& options)
      : subjects_(channel.name),
        session_(nats::parse_addresses(channel.url),
                 {.connected = [this](nats::Connection& link) { take_limit(link); },
                  .waiting = [this](const nats::Interrupted& error, auto waited) { wait(error, waited); },
                  .notice = options.notice}) {
    session_.connect();
  }

  [[nodiscard]] std::size_t longest() const override { return longest_; }

  void send(const Message& message, std::string_view line) override {
    has_given_up_ = false;
    line.remove_suffix(1);
    const nats::Message outgoing{
        .subject = message.kind == Message::Kind::structure
                       ? subjects_.structure()
                       : subjects_.fillers(message.edition) + std::to_string(message.sid),
        .data = std::string(line)};
    session_.run([&](nats::Connection& link) { link.publish(outgoing); });
  }

  // Publishing alone never shows that the server denies us a subject.
  void flush() override {
    if (SteadyClock::now() - confirmed_ < std::chrono::seconds(1)) return;
    session_.run([](nats::Connection& link) { link.confirm("publishing"); });
    confirmed_ = SteadyClock::now();
  }

  void sign_off(Edition last) override {
    if (has_given_up_) return;
    session_.run([&](nats::Connection& link) {
      link.publish({.subject = subjects_.end(), .data = edition_text(last)});
      link.confirm("publishing");
    });
  }

 private:
  // The cuts depend on it, so it stays that of the first connection.
  void take_limit(const nats::Connection& link) {
    if (longest_ == 0) longest_ = std::min<std::uint64_t>(link.max_payload(), kLongestMessage);
  }

  void wait(const nats::Interrupted& error, SteadyClock::duration waited) {
    has_given_up_ = waited >= kChannelPatience;
    if (has_given_up_) throw Error(std::string(error.what()) + "; gave up after a minute");
  }

  Subjects subjects_;
  CoreSession session_;
  std::size_t longest_ = 0;
  SteadyClock::time_point confirmed_;
  bool has_given_up_ = false;
};

class ChannelAntenna final : public Antenna {
 public:
  ChannelAntenna(const Channel& channel, const Options& options)
      : subjects_(channel.name),
        notice_(options.notice),
        listener_(std::min(options.max_buffer, kMostQueued), subjects_.end()),
        session_(nats::parse_addresses(channel.url),
                 {.connected = [this](nats::Connection& link) { resubscribe(link); },
                  .waiting = give_up_listening,
                  .notice = notice_}) {
    session_.connect();
    if (notice_) notice_("ready: listening on " + subjects_.everything());
  }

  std::optional<std::string_view> next() override {
    while (!has_ended_) {
      last_ = await();
      if (last_.subject != subjects_.end()) {
        if (!is_settled_) note_edition();
        return last_.data;
      }
      has_ended_ = editions_.contains(last_.data);
    }
    return std::nullopt;
  }

  // What is queued may be only the ends of other editions.
  [[nodiscard]] bool may_block() const override { return !has_ended_; }
  [[nodiscard]] std::string place() const override { return last_.subject; }

  void listen(Edition edition, const std::optional<std::vector<Sid>>& sids) override {
    patterns_.erase(subjects_.everything());
    patterns_.insert({subjects_.structure(), subjects_.end()});
    if (sids && sids->size() <= kMostSubjects) {
      for (const Sid sid : *sids) patterns_.insert(subjects_.fillers(edition) + std::to_string(sid));
    } else {
      patterns_.insert(subjects_.fillers(edition) + '*');
    }
    apply_patterns();
  }

  void settle(Edition edition) override {
    is_settled_ = true;
    editions_ = {edition_text(edition)};
    const auto is_foreign = [&](const std::string& pattern) {
      return pattern != subjects_.everything() && pattern != subjects_.structure() &&
             pattern != subjects_.end() && !pattern.starts_with(subjects_.fillers(edition));
    };
    if (std::erase_if(patterns_, is_foreign) != 0) apply_patterns();
  }

 private:
  static constexpr std::uint64_t kMostQueued = std::uint64_t{64} << 20U;
  // Beyond this many, one wildcard costs the NATS server less.
  static constexpr std::size_t kMostSubjects = 1000;

  static void give_up_listening(const nats::Interrupted& error, SteadyClock::duration waited) {
    if (waited >= kChannelPatience) throw InputError(std::string(error.what()) + "; gave up after a minute");
  }

  void resubscribe(const nats::Connection& link) {
    listener_.attach(link);
    listener_.subscribe(link, patterns_);
    silent_since_ = SteadyClock::now();
  }

  void apply_patterns() {
    session_.run([&](nats::Connection& link) { listener_.subscribe(link, patterns_); });
  }

  void note_edition() {
    if (const Reading reading = read_message(last_.data); reading.message)
      editions_.insert(edition_text(reading.message->edition));
  }

  nats::Message await() {
    silent_since_ = SteadyClock::now();
    while (true) {
      std::optional<nats::Message> message = listener_.next(std::chrono::milliseconds(100));
      if (listener_.has_dropped() && !std::exchange(has_told_of_drops_, true) && notice_)
        notice_("this client has fallen behind and dropped messages; it takes them from the next cycle");
      if (message) return std::move(*message);
      session_.run([](nats::Connection& link) { link.check_open("waiting for a message"); });
      if (!editions_.empty() && SteadyClock::now() - silent_since_ >= kChannelPatience)
        throw InputError("the broadcast has been silent for a minute, and the query needs more of it");
    }
  }

  Subjects subjects_;
  std::function<void(std::string_view)> notice_;
  // Everything at first, so that a client that is there before its server misses nothing.
  std::set<std::string> patterns_{subjects_.everything()};
  nats::Listener listener_;
  CoreSession session_;
  std::set<std::string> editions_;  // whose end is ours
  nats::Message last_;
  SteadyClock::time_point silent_since_;
  bool is_settled_ = false;
  bool has_ended_ = false;
  bool has_told_of_drops_ = false;
};

}  // namespace

std::unique_ptr<Transmitter> channel_transmitter(const Channel& channel, const Options& options) {
  return std::make_unique<ChannelTransmitter>(channel, options);
}

std::unique_ptr<Antenna> channel_antenna(const Channel& channel, const Options& options) {
  return std::make_unique<ChannelAntenna>(channel, options);
}

}  // namespace xsift::fragments

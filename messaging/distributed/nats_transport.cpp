// Core NATS, which keeps nothing: a message that is lost comes again in the next cycle.
//
//   xsift.fragments.CHANNEL.structure      tag structures
//   xsift.fragments.CHANNEL.EDITION.SID    fillers
//   xsift.fragments.CHANNEL.status         that a server is alive, or sends no more of an edition

#include "messaging/distributed/nats_transport.hpp"

#include <algorithm>
#include <chrono>
#include <mutex>
#include <set>
#include <utility>

#include "messaging/distributed/heartbeat.hpp"
#include "messaging/distributed/subjects.hpp"
#include "messaging/nats/listener.hpp"
#include "messaging/nats/session.hpp"

namespace xsift::fragments {
namespace {

using CoreSession = nats::BasicSession<nats::Connection>;
using SteadyClock = std::chrono::steady_clock;

// How long to wait for a NATS server that is lost.
constexpr std::chrono::minutes kChannelPatience{1};
// A quarter of the time for which a client listens on after another server's end.
constexpr std::chrono::milliseconds kHeartbeatInterval{500};

class Subjects {
 public:
  explicit Subjects(const std::string& channel) : prefix_("xsift.fragments." + channel + '.') {
    pubsub::check_subject_name("the channel", channel);
  }

  [[nodiscard]] std::string everything() const { return prefix_ + '>'; }
  [[nodiscard]] std::string structure() const { return prefix_ + "structure"; }
  [[nodiscard]] std::string status() const { return prefix_ + "status"; }
  // The subject of an edition's fillers, without its last token, the sid.
  [[nodiscard]] std::string fillers(Edition edition) const { return prefix_ + edition_text(edition) + '.'; }

 private:
  std::string prefix_;
};

// A message is written to the socket at once, and the write waits while the NATS server is behind.
class ChannelTransmitter final : public Transmitter {
 public:
  ChannelTransmitter(const Channel& channel, const Options& options)
      : subjects_(channel.name),
        go_on_(channel.go_on),
        session_(nats::parse_addresses(channel.url),
                 {.connected = [this](nats::Connection& link) { take_limit(link); },
                  .waiting = [this](const nats::Interrupted& error, auto waited) { wait(error, waited); },
                  .notice =
                      [this, notice = options.notice](std::string_view text) {
                        if (notice && !is_beating_) notice(text);
                      }}) {
    session_.connect();
  }

  [[nodiscard]] std::size_t longest() const override { return longest_; }

  void send(const Message& message, std::string_view line) override {
    line.remove_suffix(1);
    const nats::Message outgoing{
        .subject = message.kind == Message::Kind::structure
                       ? subjects_.structure()
                       : subjects_.fillers(message.edition) + std::to_string(message.sid),
        .data = std::string(line)};
    const std::scoped_lock lock(mutex_);
    has_given_up_ = false;
    session_.run([&](nats::Connection& link) { link.publish(outgoing); });
  }

  // Publishing alone never shows that the server denies us a subject.
  void flush() override {
    if (SteadyClock::now() - confirmed_ < std::chrono::seconds(1)) return;
    const std::scoped_lock lock(mutex_);
    session_.run([](nats::Connection& link) { link.confirm("publishing"); });
    confirmed_ = SteadyClock::now();
  }

  void announce(Status status, std::string_view line) override {
    line.remove_suffix(1);
    if (status != Status::alive) heartbeat_.reset();
    const std::scoped_lock lock(mutex_);
    status_ = {.subject = subjects_.status(), .data = std::string(line)};
    if (status != Status::alive) {
      sign_off();
    } else if (!heartbeat_) {
      heartbeat_.emplace(kHeartbeatInterval, [this] { beat(); });
    }
  }

  void attend() override {
    if (go_on_ && !go_on_()) throw Stopped();
  }

 private:
  // The cuts depend on the limit, so it stays that of the first connection.
  void take_limit(const nats::Connection& link) {
    if (longest_ == 0) longest_ = std::min<std::uint64_t>(link.max_payload(), kLongestMessage);
  }

  void wait(const nats::Interrupted& error, SteadyClock::duration waited) {
    if (is_beating_) throw Error(error.what());
    has_given_up_ = true;
    attend();
    if (waited >= kChannelPatience) throw Error(std::string(error.what()) + "; gave up after a minute");
    has_given_up_ = false;
  }

  void sign_off() {
    if (has_given_up_) return;
    try {
      session_.run([&](nats::Connection& link) {
        link.publish(status_);
        link.confirm("publishing");
      });
    } catch (const Stopped&) {
      return;  // NATS is lost, and the caller will not wait for it
    }
  }

  // Sends the heartbeat. It tries once, and calls none of the user's functions.
  void beat() noexcept {
    const std::scoped_lock lock(mutex_);
    is_beating_ = true;
    try {
      session_.run([&](nats::Connection& link) { link.publish(status_); });
    } catch (const std::exception&) {
      // The server's own thread meets the fault with its next message.
    }
    is_beating_ = false;
  }

  Subjects subjects_;
  std::function<bool()> go_on_;
  std::size_t longest_ = 0;
  SteadyClock::time_point confirmed_;

  std::mutex mutex_;  // for the four below
  CoreSession session_;
  nats::Message status_;
  bool has_given_up_ = false;
  bool is_beating_ = false;

  std::optional<Heartbeat> heartbeat_;
};

class ChannelAntenna final : public Antenna {
 public:
  ChannelAntenna(const Channel& channel, const Options& options)
      : subjects_(channel.name),
        go_on_(channel.go_on),
        notice_(options.notice),
        listener_(std::min(options.max_buffer, kMostQueued), subjects_.status()),
        session_(nats::parse_addresses(channel.url),
                 {.connected = [this](nats::Connection& link) { resubscribe(link); },
                  .waiting = [this](const nats::Interrupted& error, auto waited) { wait(error, waited); },
                  .notice = notice_}) {
    session_.connect();
    if (notice_) notice_("ready: listening on " + subjects_.everything());
  }

  std::optional<std::string_view> next() override {
    if (!goes_on()) return std::nullopt;
    constexpr std::chrono::milliseconds kPoll{100};
    const SteadyClock::time_point start = SteadyClock::now();
    std::optional<nats::Message> message = listener_.next(kPoll);
    // A process that was suspended has not been listening.
    waited_ += std::min<std::chrono::nanoseconds>(SteadyClock::now() - start, kPoll);
    if (listener_.has_dropped() && !std::exchange(has_told_of_drops_, true) && notice_)
      notice_("this client has fallen behind and dropped messages; it takes them from the next cycle");
    if (!message) {
      run([](nats::Connection& link) { link.check_open("waiting for a message"); });
      return "";
    }
    last_ = std::move(*message);
    return last_.data;
  }

  [[nodiscard]] Medium medium() const override { return Medium::channel; }
  [[nodiscard]] std::chrono::nanoseconds waited() const override { return waited_; }
  [[nodiscard]] std::string place() const override { return last_.subject; }

  void listen(Edition edition, const std::optional<std::vector<Sid>>& sids) override {
    patterns_.erase(subjects_.everything());
    patterns_.insert({subjects_.structure(), subjects_.status()});
    if (sids && sids->size() <= kMostSubjects) {
      for (const Sid sid : *sids) patterns_.insert(subjects_.fillers(edition) + std::to_string(sid));
    } else {
      patterns_.insert(subjects_.fillers(edition) + '*');
    }
    apply_patterns();
  }

  void settle(Edition edition) override {
    const auto is_foreign = [&](const std::string& pattern) {
      return pattern != subjects_.everything() && pattern != subjects_.structure() &&
             pattern != subjects_.status() && !pattern.starts_with(subjects_.fillers(edition));
    };
    if (std::erase_if(patterns_, is_foreign) != 0) apply_patterns();
  }

 private:
  static constexpr std::uint64_t kMostQueued = std::uint64_t{64} << 20U;
  // Beyond this many, one wildcard costs the NATS server less.
  static constexpr std::size_t kMostSubjects = 1000;

  bool goes_on() {
    has_stopped_ = has_stopped_ || (go_on_ && !go_on_());
    return !has_stopped_;
  }

  void wait(const nats::Interrupted& error, SteadyClock::duration waited) {
    if (!goes_on()) throw Stopped();
    if (waited >= kChannelPatience) throw InputError(std::string(error.what()) + "; gave up after a minute");
  }

  void run(const std::function<void(nats::Connection&)>& step) {
    try {
      session_.run(step);
    } catch (const Stopped&) {
      return;  // next() says that the messages have ended
    }
  }

  void resubscribe(const nats::Connection& link) {
    listener_.attach(link);
    listener_.subscribe(link, patterns_);
  }

  void apply_patterns() {
    run([&](nats::Connection& link) { listener_.subscribe(link, patterns_); });
  }

  Subjects subjects_;
  std::function<bool()> go_on_;
  std::function<void(std::string_view)> notice_;
  // The client listens to everything at first, so that it misses nothing if it is there before its server.
  std::set<std::string> patterns_{subjects_.everything()};
  nats::Listener listener_;
  CoreSession session_;
  nats::Message last_;
  std::chrono::nanoseconds waited_{};
  bool has_stopped_ = false;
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

#include "messaging/nats/listener.hpp"

#include <new>
#include <utility>

namespace xsift::nats {
namespace {

// The client may deliver a message after its subscription is destroyed, so a callback cannot be given a
// pointer to its listener. It finds one by the connection, whose address is not reused while it may still
// run.
struct Switchboard {
  std::mutex mutex;
  std::map<const natsConnection*, Listener*> listeners;
};

Switchboard& switchboard() {
  // Never destroyed: the delivery thread runs until the process is gone.
  static auto* const kBoard = new Switchboard;
  return *kBoard;
}

std::uint64_t queued_size(const Message& message) {
  return sizeof(Message) + message.subject.size() + message.data.size();
}

}  // namespace

Listener::Listener(std::uint64_t room, std::string vital) : room_(room), vital_(std::move(vital)) {}

Listener::~Listener() { detach(); }

void Listener::detach() {
  {
    const std::scoped_lock lock(switchboard().mutex);
    std::erase_if(switchboard().listeners, [&](const auto& entry) { return entry.second == this; });
  }
  subscriptions_.clear();
}

void Listener::attach(const Connection& connection) {
  detach();
  const std::scoped_lock lock(switchboard().mutex);
  switchboard().listeners[connection.handle()] = this;
}

void Listener::subscribe(const Connection& connection, const std::set<std::string>& patterns) {
  const Libnats& lib = libnats();
  for (const std::string& pattern : patterns) {
    if (subscriptions_.contains(pattern)) continue;
    natsSubscription* made = nullptr;
    connection.check(
        lib.natsConnection_Subscribe(&made, connection.handle(), pattern.c_str(), deliver, nullptr),
        "subscribing");
    subscriptions_.emplace(pattern, Owned<natsSubscription>(made, lib.natsSubscription_Destroy));
  }
  connection.confirm("subscribing");
  for (const auto& [pattern, subscription] : subscriptions_) {
    if (patterns.contains(pattern)) continue;
    connection.check(lib.natsSubscription_Drain(subscription.get()), "unsubscribing");
    // The drain has a time limit of its own.
    connection.check(lib.natsSubscription_WaitForDrainCompletion(subscription.get(), 0), "unsubscribing");
  }
  std::erase_if(subscriptions_, [&](const auto& entry) { return !patterns.contains(entry.first); });
}

void Listener::deliver(natsConnection* connection, natsSubscription* /*subscription*/, natsMsg* message,
                       void* /*closure*/) noexcept {
  const Owned<natsMsg> owned(message, libnats().natsMsg_Destroy);
  Switchboard& board = switchboard();
  const std::scoped_lock lock(board.mutex);
  if (const auto entry = board.listeners.find(connection); entry != board.listeners.end())
    entry->second->enqueue(message);
}

// It never waits for room: the messages would only pile up in the client instead.
void Listener::enqueue(natsMsg* message) {
  constexpr std::uint64_t kReserve = std::uint64_t{2} << 20U;
  const Libnats& lib = libnats();
  const char* const subject = lib.natsMsg_GetSubject(message);
  const std::scoped_lock lock(mutex_);
  if (bytes_ > room_ + (subject == vital_ ? kReserve : 0)) {
    has_dropped_ = true;
    return;
  }
  try {
    const auto size = static_cast<std::size_t>(lib.natsMsg_GetDataLength(message));
    queue_.push_back(
        {.subject = subject, .data = size > 0 ? std::string(lib.natsMsg_GetData(message), size) : ""});
    bytes_ += queued_size(queue_.back());
    arrival_.notify_one();
  } catch (const std::bad_alloc&) {
    has_dropped_ = true;
  }
}

std::optional<Message> Listener::next(std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  if (!arrival_.wait_for(lock, patience, [&] { return !queue_.empty(); })) return std::nullopt;
  Message message = std::move(queue_.front());
  queue_.pop_front();
  bytes_ -= queued_size(message);
  return message;
}

bool Listener::has_dropped() const {
  const std::scoped_lock lock(mutex_);
  return has_dropped_;
}

}  // namespace xsift::nats

// The engine behind a Broker and a NATS worker, after Choi and Wong, "Efficient XQuery Join Processing in
// Publish/Subscribe Systems". Unlike a Broker, it is told each document's number and time.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string_view>

#include "messaging/pubsub/store/optimisations.hpp"
#include "xsift/broker.hpp"

namespace xsift::pubsub {

struct Arrival {
  std::string_view type;
  std::string_view xml;           // one element, as for_each_document() gives it
  std::uint64_t number = 0;       // greater than the one before, and than 0
  std::chrono::nanoseconds time;  // from any fixed origin; if it goes back, the previous time is used
  bool quiet = false;             // it only fills its window
};

// Whether the text matches [A-Za-z0-9_-]+, as names of subscriptions and given types do.
bool is_plain_name(std::string_view name);

// Calls visit(name, xml) for each top-level element, as soon as it has ended. The XML is UTF-8 and stands
// alone. Throws InputError or LimitError.
void for_each_document(Input input, const Options& options,
                       const std::function<void(std::string_view, std::string_view)>& visit);

class BrokerCore {
 public:
  BrokerCore(std::function<void(const Notification&)> callback, Windows windows, const Options& options,
             Optimisations optimisations = {});
  ~BrokerCore();

  // As in Broker. The subscription sees the documents numbered `from` and later, but none that has arrived.
  void subscribe(std::string_view name, std::string_view query, std::uint64_t from = 0);
  bool unsubscribe(std::string_view name);
  void train(Input input);

  // If the document cannot be read, or does not fit, this throws InputError or LimitError and the document
  // has not arrived. A subscription's fault is thrown likewise, once the others are notified. An exception
  // from the callback leaves at once.
  void publish(const Arrival& arrival);

  // The number of the oldest document in any window. Publishing again from there rebuilds them all.
  [[nodiscard]] std::optional<std::uint64_t> oldest_document() const;
  // The number of the last document to arrive, or 0.
  [[nodiscard]] std::uint64_t last_document() const;
  // The bytes that the windows hold.
  [[nodiscard]] std::uint64_t held() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace xsift::pubsub

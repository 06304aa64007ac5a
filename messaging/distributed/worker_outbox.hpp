// Turns a worker's notifications into messages, and stores them in bounded batches. A message's id depends
// only on the group, the subscription and the document, so the server drops what a restarted worker sends
// again.
//
// A republished document lists, in a header, the types under which it and its causes were republished. None
// is republished under a type that is already there, so results cannot feed themselves for ever.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "messaging/nats/session.hpp"
#include "xsift/broker.hpp"

namespace xsift::pubsub {

class Outbox {
 public:
  Outbox(nats::Session& session, std::string group, std::string republish,
         std::function<void(std::string_view)> notice);

  // Call it for each new connection.
  void open(nats::JetStream& link);
  // `cause` is the document that has arrived.
  void add(const Notification& notification, const nats::Stored& cause);
  // Returns once all that was added has been acknowledged.
  void flush();

 private:
  void add_result(const Notification& notification, const std::string& id);
  void add_document(const Notification& notification, const std::string& id, const nats::Message& cause);
  std::string report_size(const Notification& notification, const char* what, std::uint64_t size,
                          std::uint64_t limit) const;
  void push(nats::Message message);

  nats::Session& session_;
  std::string group_;
  std::string republish_;
  std::function<void(std::string_view)> notice_;
  std::uint64_t largest_result_ = 0;
  std::uint64_t largest_document_ = 0;
  std::vector<nats::Message> batch_;
  std::unordered_set<std::string> in_batch_;  // the subscriptions with a message in this batch
  std::uint64_t bytes_ = 0;
};

}  // namespace xsift::pubsub

// Subscriptions on NATS JetStream: publishers store documents in a stream, and workers divide the standing
// queries among them. See docs/nats.md.
//
// A URL is [nats://|tls://][USER:PASSWORD@|TOKEN@]HOST[:PORT], or several with commas between. Credentials
// and certificates also come from the environment, as for the `nats` tool. A program that uses these classes
// should ignore SIGPIPE. In a build without NATS their constructors throw Error.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "xsift/broker.hpp"

namespace xsift {

class NatsPublisher {
 public:
  /// Throws Error if no server can be reached, its cluster has no leader for a minute, or the options or the
  /// stream's settings cannot be used.
  explicit NatsPublisher(std::string_view url, const Options& options = {});
  NatsPublisher(NatsPublisher&& other) noexcept;
  NatsPublisher& operator=(NatsPublisher&& other) noexcept;
  ~NatsPublisher();

  /// As Broker::publish, waiting until the server has stored each document. A document that is too large, or
  /// whose name cannot be in a subject, is an InputError. Throws Error if the server stays away for a minute.
  void publish(Input input, std::string_view type = {});
  /// The number of documents that the server has stored for this publisher.
  [[nodiscard]] std::uint64_t published() const noexcept;

 private:
  class State;
  std::unique_ptr<State> state_;
};

struct Subscription {
  std::string name;
  std::string query;
};

struct WorkerOptions {
  /// The workers of a group divide one set of subscriptions, and find their checkpoints by this name.
  std::string group = "default";
  std::uint32_t shard = 1;  ///< from 1 to `shards`
  std::uint32_t shards = 1;
  /// If not empty, each notification's results also become a document of this type.
  std::string republish{};
  Windows windows{};
};

/// Tells Options::notice when it is ready, and of what it passes over.
class NatsWorker {
 public:
  /// Does not connect yet. Throws Error if the URL or the options cannot be used.
  explicit NatsWorker(std::string_view url, WorkerOptions worker = {}, const Options& options = {});
  NatsWorker(NatsWorker&& other) noexcept;
  NatsWorker& operator=(NatsWorker&& other) noexcept;
  ~NatsWorker();

  /// Replaces the whole group's subscriptions, of which run() takes up this shard's. Throws QueryError, whose
  /// query() is the place in the list, and then nothing has changed.
  void subscribe(const std::vector<Subscription>& subscriptions);
  void train(Input input);
  /// Works until `go_on` returns false. That is asked between batches and while waiting, and may call
  /// subscribe(). Throws Error if no server can be reached at first; later it waits for one. A worker runs
  /// once.
  void run(const std::function<bool()>& go_on);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace xsift

// Stores documents one at a time. Each has an id, so one whose acknowledgement was lost can be sent again.

#include <utility>

#include "base/moved_from.hpp"
#include "messaging/distributed/subjects.hpp"
#include "messaging/nats/session.hpp"
#include "messaging/pubsub/broker_core.hpp"
#include "xsift/nats.hpp"

namespace xsift {

class NatsPublisher::State {
 public:
  State(std::string_view url, Options options)
      : options_(std::move(options)),
        session_(nats::parse_addresses(url), {.connected =
                                                  [this](nats::JetStream& link) {
                                                    largest_ =
                                                        link.open(pubsub::kDocumentStream).largest_message;
                                                  },
                                              .waiting = give_up_in_time,
                                              .notice = options_.notice}) {
    session_.connect();
  }

  void publish(Input input, std::string_view type) {
    if (!type.empty()) pubsub::check_subject_name("the type", type);
    std::uint64_t place = 0;
    pubsub::for_each_document(std::move(input), options_, [&](std::string_view name, std::string_view xml) {
      store(type.empty() ? name : type, xml, ++place);
    });
  }

  [[nodiscard]] std::uint64_t published() const { return published_; }

 private:
  // The publisher gives up well within the server's default duplicate window of two minutes.
  static void give_up_in_time(const nats::Interrupted& error, std::chrono::steady_clock::duration waited) {
    if (waited < std::chrono::minutes(1)) return;
    throw Error(std::string(error.what()) +
                "; gave up after a minute, and the last document may not be stored");
  }

  void store(std::string_view type, std::string_view xml, std::uint64_t place) {
    if (const auto fault = nats::token_fault(type)) {
      throw InputError("the name of document " + std::to_string(place) + ", '" + std::string(type) +
                       "', cannot be part of a NATS subject: " + *fault + "; give a type, as in TYPE=FILE");
    }
    const nats::Message message{.subject = pubsub::kDocumentPrefix + std::string(type),
                                .data = std::string(xml),
                                .headers = {{nats::kIdHeader, id_ + "." + std::to_string(++sent_)}}};
    if (message.size() > largest_) {
      throw InputError("document " + std::to_string(place) + " takes " + std::to_string(message.size()) +
                       " bytes with its header, but the NATS server accepts " + std::to_string(largest_) +
                       "; raise its max_payload, or publish smaller elements");
    }
    session_.run([&](nats::JetStream& link) { link.store(message); });
    ++published_;
  }

  Options options_;
  nats::Session session_;
  std::string id_ = nats::unique_token();
  std::uint64_t largest_ = 0;
  std::uint64_t sent_ = 0;
  std::uint64_t published_ = 0;
};

NatsPublisher::NatsPublisher(std::string_view url, const Options& options)
    : state_(std::make_unique<State>(url, options)) {}
NatsPublisher::NatsPublisher(NatsPublisher&& other) noexcept = default;
NatsPublisher& NatsPublisher::operator=(NatsPublisher&& other) noexcept = default;
NatsPublisher::~NatsPublisher() = default;

void NatsPublisher::publish(Input input, std::string_view type) {
  alive(state_).publish(std::move(input), type);
}
std::uint64_t NatsPublisher::published() const noexcept { return state_ ? state_->published() : 0; }

}  // namespace xsift

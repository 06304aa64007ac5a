#include "xsift/broker.hpp"

#include <utility>

#include "base/moved_from.hpp"
#include "messaging/pubsub/broker_core.hpp"
#include "output/json/json_scalar.hpp"
#include "xsift/error.hpp"

namespace xsift {

std::string Notification::json() const {
  std::string line = "{\"subscription\": ";
  output::append_json_string(line, subscription);
  line.append(", \"document\": ").append(std::to_string(document)).append(", \"results\": [");
  for (const Result& result : results) {
    if (&result != results.data()) line += ", ";
    output::append_json_string(line, result.content);
  }
  return line += "]}";
}

class Broker::State {
 public:
  State(std::function<void(const Notification&)> callback, Windows windows, const Options& given)
      : options(given),
        exchange(
            [this, tell = std::move(callback)](const Notification& found) {
              is_in_callback = true;
              tell(found);
              is_in_callback = false;
            },
            std::move(windows), given) {}

  bool is_in_callback = false;  // what it throws is passed on unchanged
  Options options;
  pubsub::BrokerCore exchange;
};

Broker::Broker(std::function<void(const Notification&)> callback, Windows windows, const Options& options)
    : state_(std::make_unique<State>(std::move(callback), std::move(windows), options)) {}
Broker::Broker(Broker&& other) noexcept = default;
Broker& Broker::operator=(Broker&& other) noexcept = default;
Broker::~Broker() = default;

void Broker::subscribe(std::string_view name, std::string_view query) {
  alive(state_).exchange.subscribe(name, query);
}

bool Broker::unsubscribe(std::string_view name) { return alive(state_).exchange.unsubscribe(name); }

void Broker::train(Input input) { alive(state_).exchange.train(std::move(input)); }

void Broker::publish(Input input, std::string_view type, const std::function<void()>& after_each) {
  if (!type.empty() && !pubsub::is_plain_name(type))
    throw Error("'" + std::string(type) + "' cannot name a type; use letters, digits, '_' and '-'");
  pubsub::BrokerCore& exchange = alive(state_).exchange;
  std::uint64_t place = 0;
  pubsub::for_each_document(
      std::move(input), state_->options, [&](std::string_view name, std::string_view xml) {
        const auto cause = [&](const Error& error) {
          return "document " + std::to_string(place) + ": " + error.cause();
        };
        ++place;
        state_->is_in_callback = false;
        try {
          exchange.publish({.type = type.empty() ? name : type,
                            .xml = xml,
                            .number = exchange.last_document() + 1,
                            .time = std::chrono::steady_clock::now().time_since_epoch()});
        } catch (const InputError& error) {
          if (state_->is_in_callback) throw;
          throw InputError(cause(error));
        } catch (const LimitError& error) {
          if (state_->is_in_callback) throw;
          throw LimitError(cause(error));
        }
        if (after_each) after_each();
      });
}

}  // namespace xsift

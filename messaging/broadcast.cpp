#include "xsift/broadcast.hpp"

#include <utility>

#include "base/moved_from.hpp"
#include "engine/extension.hpp"
#include "messaging/broadcast/client/client.hpp"
#include "messaging/broadcast/format/line_transport.hpp"
#include "messaging/broadcast/server/server.hpp"
#include "messaging/distributed/nats_transport.hpp"

namespace xsift {

class Broadcaster::State : public fragments::Server {
 public:
  using Server::Server;
};

Broadcaster::Broadcaster(Writer writer, BroadcastOptions broadcast, const Options& options)
    : state_(std::make_unique<State>(fragments::line_transmitter(std::move(writer)), std::move(broadcast),
                                     options)) {}
Broadcaster::Broadcaster(const Channel& channel, BroadcastOptions broadcast, const Options& options)
    : state_(std::make_unique<State>(fragments::channel_transmitter(channel, options), std::move(broadcast),
                                     options)) {}
Broadcaster::Broadcaster(Broadcaster&& other) noexcept = default;
Broadcaster& Broadcaster::operator=(Broadcaster&& other) noexcept = default;
Broadcaster::~Broadcaster() = default;

void Broadcaster::send(const std::filesystem::path& file) { alive(state_).send(file); }

void Broadcaster::send(Input input) { alive(state_).send(std::move(input)); }

Input tune(const Query& query, Input messages) {
  return fragments::receive(query, fragments::line_antenna(std::move(messages), engine::options_of(query)));
}

Input tune(const Query& query, const Channel& channel) {
  return fragments::receive(query, fragments::channel_antenna(channel, engine::options_of(query)));
}

}  // namespace xsift

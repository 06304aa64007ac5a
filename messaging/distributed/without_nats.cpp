// xsift/nats.hpp and channels in a build without NATS. No object can be made, so nothing else is ever called.

#include "messaging/distributed/nats_transport.hpp"
#include "xsift/error.hpp"
#include "xsift/nats.hpp"

namespace xsift {
namespace {

[[noreturn]] void refuse_nats() {
  throw Error("this xsift was built without NATS; install libnats-dev and build with -DXSIFT_NATS=ON");
}

}  // namespace

// NOLINTBEGIN(performance-unnecessary-value-param)
class NatsPublisher::State {};
NatsPublisher::NatsPublisher(std::string_view, const Options&) { refuse_nats(); }
NatsPublisher::NatsPublisher(NatsPublisher&&) noexcept = default;
NatsPublisher& NatsPublisher::operator=(NatsPublisher&&) noexcept = default;
NatsPublisher::~NatsPublisher() = default;
void NatsPublisher::publish(Input, std::string_view) { refuse_nats(); }
std::uint64_t NatsPublisher::published() const noexcept { return 0; }

class NatsWorker::State {};
NatsWorker::NatsWorker(std::string_view, WorkerOptions, const Options&) { refuse_nats(); }
NatsWorker::NatsWorker(NatsWorker&&) noexcept = default;
NatsWorker& NatsWorker::operator=(NatsWorker&&) noexcept = default;
NatsWorker::~NatsWorker() = default;
void NatsWorker::subscribe(const std::vector<Subscription>&) { refuse_nats(); }
void NatsWorker::train(Input) { refuse_nats(); }
void NatsWorker::run(const std::function<bool()>&) { refuse_nats(); }
// NOLINTEND(performance-unnecessary-value-param)

namespace fragments {

std::unique_ptr<Transmitter> channel_transmitter(const Channel&, const Options&) { refuse_nats(); }
std::unique_ptr<Antenna> channel_antenna(const Channel&, const Options&) { refuse_nats(); }

}  // namespace fragments

}  // namespace xsift

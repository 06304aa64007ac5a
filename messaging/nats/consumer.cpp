#include "messaging/nats/consumer.hpp"

#include <algorithm>
#include <charconv>
#include <utility>

namespace xsift::nats {
namespace {

using namespace std::chrono_literals;

constexpr auto kFetchWait = 200ms;
constexpr std::chrono::nanoseconds kPullLife = 2s;
constexpr auto kLongestSilence = 5s;
constexpr std::chrono::milliseconds kDeletionWait = 2s;
constexpr std::chrono::nanoseconds kConsumerLifeWhenUnused = 60s;
constexpr std::uint64_t kMostPulledMessages = 256;
// The server drops a client that takes ten seconds over what it was sent, so a pull should take about one.
constexpr auto kPullTime = 1000ms;
constexpr std::uint64_t kLeastPulledBytes = std::uint64_t{256} << 10U;
constexpr std::uint64_t kMostPulledBytes = std::uint64_t{8} << 20U;

struct Delivery {
  std::uint64_t sequence;  // in the stream
  std::uint64_t count;     // of the consumer's deliveries
  std::int64_t time;
  std::uint64_t backlog;
};

// The subject is $JS.ACK.[DOMAIN.ACCOUNT.]STREAM.CONSUMER.ATTEMPT.SEQUENCE.COUNT.TIME.BACKLOG, and the longer
// form may have more tokens at its end.
Delivery delivery_of(std::string_view reply) {
  std::vector<std::string_view> tokens;
  for (std::size_t start = 0; start <= reply.size(); start += tokens.back().size() + 1)
    tokens.push_back(reply.substr(start, reply.find('.', start) - start));
  const auto number = [&](std::size_t place) {
    place += tokens.size() == 9 ? 5 : 7;
    const std::string_view token = place < tokens.size() ? tokens[place] : "";
    std::uint64_t value = 0;
    if (std::from_chars(token.data(), token.data() + token.size(), value).ec != std::errc{})
      throw Interrupted("a message from NATS does not say where it is in its stream");
    return value;
  };
  return {number(0), number(1), static_cast<std::int64_t>(number(2)), number(3)};
}

}  // namespace

Consumer::Consumer(Connection& connection, jsCtx* context, const Stream& stream, std::uint64_t from)
    : connection_(connection),
      context_(context),
      stream_(stream.name),
      arrivals_(connection, inbox_ + ".*"),
      next_(from),
      most_messages_(kMostPulledMessages),
      most_bytes_(kLeastPulledBytes) {
  const Libnats& lib = libnats();
  jsConsumerConfig config;
  lib.jsConsumerConfig_Init(&config);
  config.FilterSubject = stream.subjects;
  config.DeliverPolicy = js_DeliverByStartSequence;
  config.OptStartSeq = from;
  config.AckPolicy = js_AckExplicit;
  config.MaxDeliver = 1;
  config.InactiveThreshold = kConsumerLifeWhenUnused.count();
  config.MemoryStorage = true;
  jsConsumerInfo* info = nullptr;
  const natsStatus status = lib.js_AddConsumer(&info, context, stream_, &config, nullptr, nullptr);
  const Owned<jsConsumerInfo> owned(info, lib.jsConsumerInfo_Destroy);
  connection.check(status, std::string("starting to read ") + stream_);
  name_ = info->Name;
  // The server has filled in its max_request_batch.
  if (info->Config->MaxRequestBatch > 0)
    most_messages_ = std::min<std::uint64_t>(most_messages_, info->Config->MaxRequestBatch);
}

// If this fails, the server deletes the consumer once it has gone unused.
Consumer::~Consumer() {
  jsOptions options;
  libnats().jsOptions_Init(&options);
  options.Wait = kDeletionWait.count();
  libnats().js_DeleteConsumer(context_, stream_, name_.c_str(), &options, nullptr);
}

std::vector<Stored> Consumer::fetch() {
  if (awaited_ == 0) pull();
  const Clock::time_point deadline = Clock::now() + kFetchWait;
  do {
    std::optional<Message> message = arrivals_.next(kFetchWait);
    if (!message) {
      if (Clock::now() - heard_ > kLongestSilence) look_into_silence();
      break;
    }
    heard_ = Clock::now();
    if (message->reply.empty()) {
      take_status(*message);
    } else {
      take_message(std::move(*message));
    }
  } while (awaited_ != 0 && Clock::now() < deadline);
  return awaited_ == 0 ? std::exchange(batch_, {}) : std::vector<Stored>{};
}

void Consumer::pull() {
  // A pull stays open until it is full, so it asks only for what is known to be there. After a pull that
  // brought nothing, the next asks for one message of any size.
  awaited_ = std::clamp<std::uint64_t>(std::exchange(backlog_, 0), 1, most_messages_);
  std::string request =
      R"({"batch":)" + std::to_string(awaited_) + R"(,"expires":)" + std::to_string(kPullLife.count());
  if (awaited_ > 1) request += R"(,"max_bytes":)" + std::to_string(most_bytes_);
  ++pulls_;
  pulled_ = heard_ = Clock::now();
  connection_.publish({std::string("$JS.API.CONSUMER.MSG.NEXT.") + stream_ + "." + name_, request + "}"},
                      pull_inbox());
}

void Consumer::take_message(Message message) {
  const Delivery delivery = delivery_of(message.reply);
  if (delivery.count != ++delivered_) throw Interrupted("a message from NATS did not arrive");
  connection_.publish({message.reply, "+ACK"});
  backlog_ = delivery.backlog;
  if (awaited_ != 0) --awaited_;
  // A consumer on a replica that is behind starts at that replica's end, before the place that it was given.
  if (delivery.sequence < next_) return;
  next_ = delivery.sequence + 1;
  batch_.push_back({std::move(message), delivery.sequence, delivery.time});
}

void Consumer::take_status(const Message& status) {
  if (status.subject != pull_inbox()) return;
  const auto header = [&](const char* name) {
    const auto found = status.headers.find(name);
    return found == status.headers.end() ? std::string() : found->second;
  };
  const std::string code = header("Status");
  const std::string description = header("Description");
  if (description == "Message Size Exceeds MaxBytes") {
    const Clock::duration taken = Clock::now() - pulled_;
    if (taken < kPullTime / 2) most_bytes_ = std::min(2 * most_bytes_, kMostPulledBytes);
    if (taken > kPullTime * 2) most_bytes_ = std::max(most_bytes_ / 2, kLeastPulledBytes);
  } else if (code != "404" && code != "408") {  // These two say that no more messages came in time.
    throw Interrupted(std::string("NATS broke off the reading of ") + stream_ + ": " +
                      (description.empty() ? "status " + code : description));
  }
  awaited_ = 0;
}

// Silence is what a lost consumer, a lost message and a dead server sound like. The server also says nothing
// when a pull has used up its bytes exactly.
void Consumer::look_into_silence() {
  const Libnats& lib = libnats();
  jsConsumerInfo* info = nullptr;
  const natsStatus status = lib.js_GetConsumerInfo(&info, context_, stream_, name_.c_str(), nullptr, nullptr);
  const Owned<jsConsumerInfo> owned(info, lib.jsConsumerInfo_Destroy);
  connection_.check(status, "reading");
  heard_ = Clock::now();
  // On a slow link the answer has come behind the message that was awaited.
  if (!arrivals_.is_empty()) return;
  if (info->Delivered.Consumer != delivered_) throw Interrupted("a message from NATS did not arrive");
  if (info->NumWaiting == 0) awaited_ = 0;
}

}  // namespace xsift::nats

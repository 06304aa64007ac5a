#include "messaging/nats/jetstream.hpp"

#include <algorithm>
#include <exception>
#include <utility>

namespace xsift::nats {
namespace {

using namespace std::chrono_literals;

constexpr auto kAnswerWait = 5000ms;
constexpr auto kFetchWait = 200ms;
constexpr unsigned kIdleFetchesBetweenChecks = 25;
constexpr std::chrono::nanoseconds kReaderLifeWhenUnused = 60s;
constexpr std::uint64_t kMostFetched = 256;
constexpr std::uint64_t kMostFetchedBytes = std::uint64_t{32} << 20U;

// An acknowledgement is {"stream":...} or {"error":{"code":400,"err_code":10054,"description":"..."},...}.
void check_acknowledgement(const Message& answer, const std::string& subject) {
  const std::string& text = answer.data;
  if (text.empty()) throw Interrupted("no NATS stream takes " + subject);
  if (text.find("\"error\":") == std::string::npos) return;
  constexpr std::string_view kLabel = R"("description":")";
  std::string cause = text;
  if (const std::size_t label = text.find(kLabel); label != std::string::npos) {
    const std::size_t start = label + kLabel.size();
    cause = text.substr(start, text.find("\"}", start) - start);
  }
  const std::string message = "NATS did not store a message for " + subject + ": " + cause;
  // A full stream, or a cluster without a leader.
  if (text.find("\"code\":503") != std::string::npos) throw Interrupted(message);
  throw Error(message);
}

}  // namespace

JetStream::JetStream(std::span<const Address> addresses)
    : connection_(addresses),
      context_(nullptr, libnats().jsCtx_Destroy),
      acknowledgements_(connection_, inbox_ + ".*"),
      reader_(nullptr, libnats().natsSubscription_Destroy) {
  jsCtx* made = nullptr;
  connection_.check(libnats().natsConnection_JetStream(&made, connection_.handle(), nullptr), "starting");
  context_.reset(made);
}

StreamState JetStream::open(const Stream& stream, const std::string& pattern) {
  const Libnats& lib = libnats();
  jsOptions options;
  lib.jsOptions_Init(&options);
  if (!pattern.empty()) options.Stream.Info.SubjectsFilter = pattern.c_str();
  jsStreamInfo* info = nullptr;
  jsErrCode code{};  // NOLINT(bugprone-invalid-enum-default-initialization): libnats means "none" by 0
  natsStatus status = lib.js_GetStreamInfo(&info, context_.get(), stream.name, &options, &code);
  if (status == NATS_NO_RESPONDERS || code == JSNotEnabledErr || code == JSNotEnabledForAccountErr)
    throw Interrupted("the NATS server does not offer JetStream; start it with -js");
  if (status == NATS_NOT_FOUND) {
    jsStreamConfig config;
    lib.jsStreamConfig_Init(&config);
    const char* subjects = stream.subjects;
    config.Name = stream.name;
    config.Subjects = &subjects;
    config.SubjectsLen = 1;
    config.Storage = js_FileStorage;
    if (stream.last_only) config.MaxMsgsPerSubject = 1;
    status = lib.js_AddStream(&info, context_.get(), &config, nullptr, &code);
    // Another client may have been creating it at the same moment.
    if (code == JSStreamNameExistErr)
      status = lib.js_GetStreamInfo(&info, context_.get(), stream.name, &options, &code);
  }
  const Owned<jsStreamInfo> owned(info, lib.jsStreamInfo_Destroy);
  connection_.check(status, std::string("opening the stream ") + stream.name);

  StreamState state{.first = info->State.FirstSeq,
                    .last = info->State.LastSeq,
                    .first_time = info->State.Msgs != 0 ? info->State.FirstTime : 0,
                    .last_time = info->State.Msgs != 0 ? info->State.LastTime : 0,
                    .largest_message = connection_.max_payload()};
  if (info->Config->MaxMsgSize > 0)
    state.largest_message = std::min<std::uint64_t>(state.largest_message, info->Config->MaxMsgSize);
  if (const jsStreamStateSubjects* const listed = info->State.Subjects) {
    for (int i = 0; i < listed->Count; ++i) state.subjects.emplace_back(listed->List[i].Subject);
  }
  return state;
}

void JetStream::store(std::span<const Message> messages, std::vector<bool>& stored) {
  for (std::size_t i = 0; i < messages.size(); ++i)
    connection_.publish(messages[i], inbox_ + "." + std::to_string(i));
  // Streams answer independently, so the subject of an answer says which message it is about.
  std::vector<bool> answered(messages.size());
  std::exception_ptr refusal;
  for (std::size_t left = messages.size(); left != 0;) {
    const std::optional<Message> answer = acknowledgements_.next(kAnswerWait);
    if (!answer) {
      connection_.check(NATS_TIMEOUT, "storing a message");
      continue;
    }
    const std::size_t index = std::stoul(answer->subject.substr(inbox_.size() + 1));
    if (index >= answered.size() || answered[index]) continue;
    answered[index] = true;
    --left;
    try {
      check_acknowledgement(*answer, messages[index].subject);
      stored[index] = true;
    } catch (const Interrupted&) {
      refusal = std::current_exception();
    }
  }
  if (refusal) std::rethrow_exception(refusal);
}

void JetStream::store(const Message& message) {
  std::vector<bool> stored(1);
  store({&message, 1}, stored);
}

void JetStream::store_all(std::vector<Message>& messages) {
  std::vector<bool> stored(messages.size());
  try {
    store(messages, stored);
  } catch (...) {
    std::vector<Message> left;
    for (std::size_t i = 0; i < messages.size(); ++i) {
      if (!stored[i]) left.push_back(std::move(messages[i]));
    }
    messages = std::move(left);
    throw;
  }
  messages.clear();
}

std::optional<Stored> JetStream::last(const Stream& stream, const std::string& subject) {
  const Libnats& lib = libnats();
  natsMsg* message = nullptr;
  const natsStatus status =
      lib.js_GetLastMsg(&message, context_.get(), stream.name, subject.c_str(), nullptr, nullptr);
  const Owned<natsMsg> owned(message, lib.natsMsg_Destroy);
  if (status == NATS_NOT_FOUND) return std::nullopt;
  connection_.check(status, "reading " + subject);
  return Stored{.message = Message::copy_of(message), .sequence = lib.natsMsg_GetSequence(message)};
}

// The consumer is ours alone and keeps nothing that matters: the caller knows where it has got to.
void JetStream::start_reading(const Stream& stream, std::uint64_t from) {
  const Libnats& lib = libnats();
  jsSubOptions options;
  lib.jsSubOptions_Init(&options);
  options.Stream = stream.name;
  options.Config.DeliverPolicy = js_DeliverByStartSequence;
  options.Config.OptStartSeq = from;
  options.Config.AckPolicy = js_AckExplicit;
  options.Config.MaxDeliver = 1;
  options.Config.InactiveThreshold = kReaderLifeWhenUnused.count();
  options.Config.MemoryStorage = true;
  natsSubscription* made = nullptr;
  connection_.check(
      lib.js_PullSubscribe(&made, context_.get(), stream.subjects, nullptr, nullptr, &options, nullptr),
      std::string("starting to read ") + stream.name);
  reader_.reset(made);
  // No more comes than fetch() asks for.
  lib.natsSubscription_SetPendingLimits(made, -1, -1);
}

std::vector<Stored> JetStream::fetch(const Stream& stream, std::uint64_t from) {
  const Libnats& lib = libnats();
  if (!reader_) start_reading(stream, from);
  // The client waits for a batch to fill, so ask only for what is known to be there.
  const std::uint64_t batch = std::clamp<std::uint64_t>(
      std::min(waiting_, kMostFetchedBytes / connection_.max_payload()), 1, kMostFetched);
  natsMsgList list{};
  const natsStatus status =
      lib.natsSubscription_Fetch(&list, reader_.get(), static_cast<int>(batch), kFetchWait.count(), nullptr);
  const Owned<natsMsgList> owned(&list, lib.natsMsgList_Destroy);
  if (status == NATS_TIMEOUT || status == NATS_NOT_FOUND) {
    // Silence is also what a lost consumer, a lost message or a dead server sounds like.
    if (++idle_fetches_ % kIdleFetchesBetweenChecks != 0) return {};
    jsConsumerInfo* info = nullptr;
    connection_.check(lib.natsSubscription_GetConsumerInfo(&info, reader_.get(), nullptr, nullptr),
                      "reading");
    const Owned<jsConsumerInfo> owned_info(info, lib.jsConsumerInfo_Destroy);
    if (info->Delivered.Consumer != delivered_) throw Interrupted("a message from NATS did not arrive");
    return {};
  }
  connection_.check(status, "reading");

  idle_fetches_ = 0;
  std::vector<Stored> fetched;
  for (natsMsg* const message : std::span(list.Msgs, static_cast<std::size_t>(list.Count))) {
    jsMsgMetaData* about = nullptr;
    connection_.check(lib.natsMsg_GetMetaData(&about, message), "reading");
    const Owned<jsMsgMetaData> owned_about(about, lib.jsMsgMetaData_Destroy);
    if (about->Sequence.Consumer != ++delivered_) throw Interrupted("a message from NATS did not arrive");
    waiting_ = about->NumPending;
    fetched.push_back({Message::copy_of(message), about->Sequence.Stream, about->Timestamp});
    connection_.check(lib.natsMsg_Ack(message, nullptr), "reading");
  }
  return fetched;
}

}  // namespace xsift::nats

#include "messaging/nats/jetstream.hpp"

#include <algorithm>
#include <exception>
#include <utility>

#include "messaging/nats/acknowledgement.hpp"

namespace xsift::nats {
namespace {

constexpr std::chrono::milliseconds kAnswerWait{5000};

// While there is no leader, any replica answers from what it has, which may be stale. The server that answers
// lists the replicas other than itself.
bool is_from_leader(const jsStreamInfo& info) {
  const jsClusterInfo* const cluster = info.Cluster;
  if (cluster == nullptr) return true;
  const std::string_view leader = cluster->Leader != nullptr ? cluster->Leader : "";
  if (leader.empty()) return info.Config->Replicas <= 1 && cluster->ReplicasLen == 0;
  return std::ranges::none_of(
      std::span(cluster->Replicas, static_cast<std::size_t>(cluster->ReplicasLen)),
      [&](const jsPeerInfo* peer) { return peer->Name != nullptr && peer->Name == leader; });
}

}  // namespace

JetStream::JetStream(std::span<const Address> addresses)
    : connection_(addresses),
      context_(nullptr, libnats().jsCtx_Destroy),
      acknowledgements_(connection_, inbox_ + ".*") {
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
    if (stream.use == Stream::Use::table) config.MaxMsgsPerSubject = 1;
    status = lib.js_AddStream(&info, context_.get(), &config, nullptr, &code);
    // Another client may have been creating it at the same moment.
    if (code == JSStreamNameExistErr)
      status = lib.js_GetStreamInfo(&info, context_.get(), stream.name, &options, &code);
  }
  const Owned<jsStreamInfo> owned(info, lib.jsStreamInfo_Destroy);
  const std::string doing = std::string("opening the stream ") + stream.name;
  try {
    connection_.check(status, doing);
  } catch (const Interrupted& error) {
    // During an election nobody answers.
    if (status == NATS_TIMEOUT || code == JSClusterNotAvailErr || code == JSStreamOfflineErr)
      throw Leaderless(std::string(error.what()) + "; its cluster may have no leader");
    throw;
  }
  if (!is_from_leader(*info))
    throw Leaderless(std::string("the NATS stream ") + stream.name + " has no leader");
  check_settings(stream, *info->Config);

  StreamState state{.first = info->State.FirstSeq,
                    .last = info->State.LastSeq,
                    .first_time = info->State.Msgs != 0 ? info->State.FirstTime : 0,
                    .last_time = info->State.Msgs != 0 ? info->State.LastTime : 0,
                    .largest_message = connection_.max_payload(),
                    .is_replicated = info->Config->Replicas > 1};
  if (info->Config->MaxMsgSize > 0)
    state.largest_message = std::min<std::uint64_t>(state.largest_message, info->Config->MaxMsgSize);
  if (const jsStreamStateSubjects* const listed = info->State.Subjects) {
    for (int i = 0; i < listed->Count; ++i) state.subjects.emplace_back(listed->List[i].Subject);
  }
  return state;
}

void JetStream::store(std::span<const Message> messages, std::vector<bool>& stored) {
  // The subject of an answer says which message it is about, because streams answer independently. No subject
  // is used twice, because an old leader and a new one may both answer for one message.
  const std::uint64_t first = sent_;
  for (const Message& message : messages)
    connection_.publish(message, inbox_ + "." + std::to_string(sent_++));
  std::vector<bool> answered(messages.size());
  std::exception_ptr refusal;
  for (std::size_t left = messages.size(); left != 0;) {
    const std::optional<Message> answer = acknowledgements_.next(kAnswerWait);
    if (!answer) {
      connection_.check(NATS_TIMEOUT, "storing a message");
      continue;
    }
    const std::uint64_t number = std::stoull(answer->subject.substr(inbox_.size() + 1));
    if (number < first || number >= sent_) continue;
    const std::size_t index = number - first;
    if (answered[index]) continue;
    answered[index] = true;
    --left;
    try {
      check_acknowledgement(answer->data, messages[index].subject);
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
  jsErrCode code{};  // NOLINT(bugprone-invalid-enum-default-initialization): libnats means "none" by 0
  const natsStatus status =
      lib.js_GetLastMsg(&message, context_.get(), stream.name, subject.c_str(), nullptr, &code);
  const Owned<natsMsg> owned(message, lib.natsMsg_Destroy);
  // A server that is still starting may not know the stream, which says nothing about the message.
  if (status == NATS_NOT_FOUND && code != JSStreamNotFoundErr) return std::nullopt;
  connection_.check(status, "reading " + subject);
  return Stored{.message = Message::copy_of(message), .sequence = lib.natsMsg_GetSequence(message)};
}

std::vector<Stored> JetStream::fetch(const Stream& stream, std::uint64_t from) {
  if (!consumer_) consumer_.emplace(connection_, context_.get(), stream, from);
  return consumer_->fetch();
}

}  // namespace xsift::nats

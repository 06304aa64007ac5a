#include "messaging/nats/connection.hpp"

#include <cstdlib>
#include <random>

#include "messaging/nats/nkey.hpp"

namespace xsift::nats {
namespace {

constexpr std::int64_t kWriteDeadlineMs = 10000;
constexpr std::size_t kLongestToken = 255;

std::string environment(const char* name) {
  const char* const value = std::getenv(name);
  return value != nullptr ? value : "";
}

// The client's words for a failure on this thread, less the "(file.c:line): " before them.
std::string cause_of(natsStatus status) {
  natsStatus last = NATS_OK;
  const char* const words = libnats().nats_GetLastError(&last);
  if (words == nullptr || last != status || *words == '\0') return libnats().natsStatus_GetText(status);
  const std::string_view text = words;
  const std::size_t end = text.starts_with('(') ? text.find("): ") : std::string_view::npos;
  return std::string(end == std::string_view::npos ? text : text.substr(end + 3));
}

void check_setting(natsStatus status, const char* name) {
  if (status != NATS_OK) throw Error(std::string(name) + " cannot be used: " + cause_of(status));
}

// The client puts credentials into JSON as they are.
std::string quoted_for_client(std::string_view text) {
  std::string quoted;
  for (const char byte : text) {
    if (static_cast<unsigned char>(byte) < ' ') throw Error("the NATS credentials have a control character");
    if (byte == '"' || byte == '\\') quoted += '\\';
    quoted += byte;
  }
  return quoted;
}

void set_credentials(natsOptions* options, const Address& address) {
  const Libnats& lib = libnats();
  const bool in_url = !address.user.empty();
  std::string user = quoted_for_client(in_url ? address.user : environment("NATS_USER"));
  const std::string password = quoted_for_client(in_url ? address.password : environment("NATS_PASSWORD"));
  if (!user.empty() && !password.empty()) {
    check_setting(lib.natsOptions_SetUserInfo(options, user.c_str(), password.c_str()), "the user");
  } else {
    if (user.empty()) user = quoted_for_client(environment("NATS_TOKEN"));
    if (!user.empty()) check_setting(lib.natsOptions_SetToken(options, user.c_str()), "the token");
  }
  if (const std::string file = environment("NATS_CREDS"); !file.empty()) {
    check_setting(lib.natsOptions_SetUserCredentialsFromFiles(options, file.c_str(), nullptr), "NATS_CREDS");
  } else if (const std::string seed = environment("NATS_NKEY"); !seed.empty()) {
    check_setting(lib.natsOptions_SetNKeyFromSeed(options, public_nkey(seed).c_str(), seed.c_str()),
                  "NATS_NKEY");
  }
}

void set_tls(natsOptions* options, const Address& address) {
  const Libnats& lib = libnats();
  const std::string authority = environment("NATS_CA");
  const std::string certificate = environment("NATS_CERT");
  const std::string key = environment("NATS_KEY");
  if (certificate.empty() != key.empty()) throw Error("NATS_CERT and NATS_KEY go together; set both");
  if (address.tls || !authority.empty() || !certificate.empty())
    check_setting(lib.natsOptions_SetSecure(options, true), "TLS");
  // Some builds of the client check the name only if told it. A server may ask for TLS when we did not.
  check_setting(lib.natsOptions_SetExpectedHostname(options, address.host.c_str()), "TLS");
  if (!authority.empty())
    check_setting(lib.natsOptions_LoadCATrustedCertificates(options, authority.c_str()), "NATS_CA");
  if (!certificate.empty()) {
    check_setting(lib.natsOptions_LoadCertificatesChain(options, certificate.c_str(), key.c_str()),
                  "NATS_CERT or NATS_KEY");
  }
}

Owned<natsOptions> options_for(const Address& address) {
  const Libnats& lib = libnats();
  natsOptions* made = nullptr;
  check_setting(lib.natsOptions_Create(&made), "the NATS client");
  Owned<natsOptions> options(made, lib.natsOptions_Destroy);
  check_setting(lib.natsOptions_SetURL(made, ("nats://" + address.endpoint).c_str()), "the NATS URL");
  lib.natsOptions_SetName(made, "xsift");
  lib.natsOptions_SetAllowReconnect(made, false);
  lib.natsOptions_SetSendAsap(made, true);
  lib.natsOptions_SetWriteDeadline(made, kWriteDeadlineMs);
  // One thread then runs the callbacks of all subscriptions, in the order of arrival.
  lib.natsOptions_UseGlobalMessageDelivery(made, true);
  // Without a handler the client prints. Connection::check() finds the same errors.
  lib.natsOptions_SetErrorHandler(
      made, [](natsConnection*, natsSubscription*, natsStatus, void*) {}, nullptr);
  set_credentials(made, address);
  set_tls(made, address);
  return options;
}

const char* advice_on(natsStatus status) {
  switch (status) {
    case NATS_CONNECTION_AUTH_FAILED: return "check the credentials";
    case NATS_SSL_ERROR: return "check the host name, NATS_CA, NATS_CERT and NATS_KEY";
    case NATS_SECURE_CONNECTION_WANTED: return "the server does not offer TLS";
    default: return "check the URL and the server";
  }
}

}  // namespace

std::uint64_t Message::size() const {
  std::uint64_t size = data.size() + (headers.empty() ? 0 : std::string_view("NATS/1.0\r\n\r\n").size());
  for (const auto& [name, value] : headers)
    size += name.size() + value.size() + std::string_view(": \r\n").size();
  return size;
}

Message Message::copy_of(natsMsg* message) {
  const Libnats& lib = libnats();
  Message copy{.subject = lib.natsMsg_GetSubject(message)};
  if (const int size = lib.natsMsg_GetDataLength(message); size > 0)
    copy.data.assign(lib.natsMsg_GetData(message), static_cast<std::size_t>(size));
  if (const char* const reply_subject = lib.natsMsg_GetReply(message)) copy.reply = reply_subject;
  const char** names = nullptr;
  int count = 0;
  if (lib.natsMsgHeader_Keys(message, &names, &count) != NATS_OK) return copy;
  const Owned<void> list(static_cast<void*>(names), std::free);
  for (const char* const name : std::span(names, static_cast<std::size_t>(count))) {
    const char* value = nullptr;
    if (lib.natsMsgHeader_Get(message, name, &value) == NATS_OK && value != nullptr)
      copy.headers[name] = value;
  }
  return copy;
}

std::optional<std::string> token_fault(std::string_view text) {
  if (text.empty()) return "it is empty";
  if (text.size() > kLongestToken) return "it is longer than " + std::to_string(kLongestToken) + " bytes";
  const std::size_t at = text.find_first_of(".*> \t\r\n");
  if (at == std::string_view::npos) return std::nullopt;
  return std::string("it has '") + text[at] + "'";
}

std::string unique_token() {
  std::random_device random;
  std::string token(32, '0');
  for (char& digit : token) digit = "0123456789abcdef"[random() % 16];
  return token;
}

Connection::Connection(std::span<const Address> addresses)
    : handle_(nullptr, libnats().natsConnection_Destroy) {
  std::string failures;
  for (const Address& address : addresses) {
    natsConnection* made = nullptr;
    const Owned<natsOptions> options = options_for(address);
    const natsStatus status = libnats().natsConnection_Connect(&made, options.get());
    handle_.reset(made);
    address_ = address;
    if (status == NATS_OK) return;
    failures += (failures.empty() ? "" : "; nor at ") + address.endpoint + ": " + cause_of(status) + "; " +
                advice_on(status);
  }
  throw Interrupted("cannot connect to NATS at " + failures);
}

std::vector<Address> Connection::peers() const {
  char** endpoints = nullptr;
  int count = 0;
  if (libnats().natsConnection_GetDiscoveredServers(handle(), &endpoints, &count) != NATS_OK) return {};
  const Owned<void> list(static_cast<void*>(endpoints), std::free);
  std::vector<Address> found;
  for (char* const endpoint : std::span(endpoints, static_cast<std::size_t>(count))) {
    const Owned<void> owned(endpoint, std::free);
    // The first announcement comes before TLS begins, so it cannot say which certificate to trust.
    Address& peer = found.emplace_back(address_);
    const std::string_view url = endpoint;
    peer.endpoint = url.substr(url.rfind('/') + 1);  // The client puts nats:// before it.
    peer.is_announced = true;
  }
  return found;
}

std::uint64_t Connection::max_payload() const {
  return static_cast<std::uint64_t>(libnats().natsConnection_GetMaxPayload(handle()));
}

void Connection::publish(const Message& message, const std::string& reply) {
  const Libnats& lib = libnats();
  if (message.size() > max_payload()) {
    throw Error("a message of " + std::to_string(message.size()) + " bytes for " + message.subject +
                " is over the server's max_payload of " + std::to_string(max_payload()));
  }
  natsMsg* made = nullptr;
  check(lib.natsMsg_Create(&made, message.subject.c_str(), reply.empty() ? nullptr : reply.c_str(),
                           message.data.data(), static_cast<int>(message.data.size())),
        "publishing");
  const Owned<natsMsg> owned(made, lib.natsMsg_Destroy);
  for (const auto& [name, value] : message.headers)
    check(lib.natsMsgHeader_Set(made, name.c_str(), value.c_str()), "publishing");
  check(lib.natsConnection_PublishMsg(handle(), made), "publishing");
}

void Connection::confirm(std::string_view doing) const {
  check(libnats().natsConnection_FlushTimeout(handle(), kWriteDeadlineMs), doing);
  const char* words = nullptr;
  if (libnats().natsConnection_GetLastError(handle(), &words) == NATS_NOT_PERMITTED)
    check(NATS_NOT_PERMITTED, doing);
}

void Connection::check_open(std::string_view doing) const {
  if (libnats().natsConnection_IsClosed(handle())) check(NATS_CONNECTION_CLOSED, doing);
}

void Connection::check(natsStatus status, std::string_view doing) const {
  if (status == NATS_OK) return;
  const std::string opening = "NATS at " + address_.endpoint + " failed while " + std::string(doing) + ": ";
  const std::string cause = cause_of(status);
  const char* words = nullptr;
  if (libnats().natsConnection_GetLastError(handle(), &words) == NATS_NOT_PERMITTED)
    throw Error(opening + words + "; give this user the permission");
  throw Interrupted(opening + cause);
}

Queue::Queue(const Connection& connection, const std::string& pattern)
    : connection_(connection), handle_(nullptr, libnats().natsSubscription_Destroy) {
  natsSubscription* made = nullptr;
  connection.check(libnats().natsConnection_SubscribeSync(&made, connection.handle(), pattern.c_str()),
                   "subscribing");
  handle_.reset(made);
  libnats().natsSubscription_SetPendingLimits(made, -1, -1);
}

bool Queue::is_empty() const {
  std::uint64_t count = 0;
  connection_.check(libnats().natsSubscription_QueuedMsgs(handle_.get(), &count), "waiting for a message");
  return count == 0;
}

std::optional<Message> Queue::next(std::chrono::milliseconds patience) {
  natsMsg* message = nullptr;
  const natsStatus status = libnats().natsSubscription_NextMsg(&message, handle_.get(), patience.count());
  const Owned<natsMsg> owned(message, libnats().natsMsg_Destroy);
  if (status == NATS_TIMEOUT) return std::nullopt;
  connection_.check(status, "waiting for a message");
  return Message::copy_of(message);
}

}  // namespace xsift::nats

// An answer is {"stream":"S","seq":7} or {"error":{"code":400,"err_code":10054,"description":"..."},...}.

#include "messaging/nats/acknowledgement.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>

#include "messaging/nats/connection.hpp"

namespace xsift::nats {
namespace {

// The refusals that end when somebody makes room, or when the cluster has caught up.
constexpr std::array<std::uint64_t, 10> kPassingErrors = {
    10002,  // the account's quota is used up
    10008,  // JetStream is unavailable for now
    10009,  // this server is not the leader
    10023,  // the server lacks resources
    10028,  // the server lacks memory
    10047,  // the server lacks storage
    10077,  // the stream is full
    10118,  // the stream is offline
    10158,  // a message with this id is still being replicated
    10167,  // the stream has too many requests waiting
};
// A cluster gives some failures to replicate this status and no err_code.
constexpr std::uint64_t kUnavailableStatus = 503;

// The text from a member's value on, or an empty one. No name occurs twice in an answer, and none can be
// found inside a string, where its quotes would be escaped.
std::string_view member_of(std::string_view answer, const std::string& name) {
  const std::size_t at = answer.find('"' + name + '"');
  if (at == std::string_view::npos) return {};
  return answer.substr(std::min(answer.find_first_not_of(": ", at + name.size() + 2), answer.size()));
}

// It is 0 if the member is absent or is not a number.
std::uint64_t number_member_of(std::string_view answer, const std::string& name) {
  const std::string_view text = member_of(answer, name);
  std::uint64_t number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

std::string_view description_in(std::string_view answer) {
  const std::string_view text = member_of(answer, "description");
  if (!text.starts_with('"')) return answer;
  std::size_t end = 1;
  while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
  return text.substr(1, end - 1);
}

}  // namespace

void check_acknowledgement(std::string_view answer, const std::string& subject) {
  if (answer.empty()) throw Interrupted("no NATS stream takes " + subject);
  if (!member_of(answer, "error").starts_with('{')) {
    if (number_member_of(answer, "seq") > 0) return;
    // A replicated stream calls a resend a duplicate while the first copy may still be lost.
    throw Interrupted("NATS has not confirmed that it stored a message for " + subject);
  }
  const std::string message =
      "NATS did not store a message for " + subject + ": " + std::string(description_in(answer));
  if (std::ranges::count(kPassingErrors, number_member_of(answer, "err_code")) != 0 ||
      number_member_of(answer, "code") == kUnavailableStatus) {
    throw Interrupted(message);
  }
  throw Error(message);
}

}  // namespace xsift::nats

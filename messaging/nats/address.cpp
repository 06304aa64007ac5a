#include "messaging/nats/address.hpp"

#include <algorithm>
#include <charconv>
#include <cstdint>

#include "xsift/error.hpp"

namespace xsift::nats {
namespace {

[[noreturn]] void refuse_url(const std::string& fault) {
  throw Error("the NATS URL " + fault +
              "; write nats://HOST:PORT or tls://USER:PASSWORD@HOST:PORT, with %2C for a comma and %25 for a "
              "percent sign in a password");
}

std::string percent_decoded(std::string_view text) {
  std::string decoded;
  for (std::size_t at = 0; at < text.size(); ++at) {
    auto byte = static_cast<unsigned char>(text[at]);
    if (byte == '%') {
      const std::string_view digits = text.substr(at + 1, 2);
      const char* const stop = std::from_chars(digits.data(), digits.data() + digits.size(), byte, 16).ptr;
      if (stop - digits.data() != 2) refuse_url("has a '%' without two hexadecimal digits");
      at += 2;
    }
    decoded += static_cast<char>(byte);
  }
  return decoded;
}

Address parse_address(std::string_view url) {
  Address address;
  url.remove_prefix(std::min(url.find_first_not_of(' '), url.size()));
  url = url.substr(0, url.find_last_not_of(" /") + 1);
  if (const std::size_t end = url.find("://"); end != std::string_view::npos) {
    address.tls = url.substr(0, end) == "tls";
    if (!address.tls && url.substr(0, end) != "nats") refuse_url("starts with neither nats:// nor tls://");
    url.remove_prefix(end + 3);
  }
  if (const std::size_t end = url.rfind('@'); end != std::string_view::npos) {
    const std::size_t colon = std::min(url.find(':'), end);
    address.user = percent_decoded(url.substr(0, colon));
    if (colon < end) address.password = percent_decoded(url.substr(colon + 1, end - colon - 1));
    url.remove_prefix(end + 1);
  }
  std::uint16_t port = 4222;
  if (const std::size_t colon = url.rfind(':'); colon != std::string_view::npos && !url.ends_with(']')) {
    const char* const end = url.data() + url.size();
    const auto [stop, error] = std::from_chars(url.data() + colon + 1, end, port);
    if (error != std::errc{} || stop != end || port == 0) refuse_url("has no port from 1 to 65535 after ':'");
    url = url.substr(0, colon);
  }
  address.endpoint = std::string(url) + ":" + std::to_string(port);
  if (url.starts_with('[') && url.ends_with(']')) url = url.substr(1, url.size() - 2);
  if (url.empty() || url.find_first_of("/ ") != std::string_view::npos) refuse_url("has no host");
  address.host = url;
  return address;
}

}  // namespace

std::vector<Address> parse_addresses(std::string_view urls) {
  std::vector<Address> addresses;
  for (std::size_t start = 0; start <= urls.size();) {
    const std::size_t end = std::min(urls.find(',', start), urls.size());
    const std::string_view url = urls.substr(start, end - start);
    // Otherwise the start of a password would be taken for a host, and be looked up and shown.
    if (!addresses.empty() && addresses.back().user.empty() && url.find('@') != std::string_view::npos &&
        url.find("://") == std::string_view::npos) {
      refuse_url("has a comma in its credentials");
    }
    addresses.push_back(parse_address(url));
    start = end + 1;
  }
  return addresses;
}

}  // namespace xsift::nats

// Where a server is, and who we are to it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace xsift::nats {

struct Address {
  std::string host;      // that the certificate must name
  std::string endpoint;  // HOST:PORT, which is all of a URL that a message may show
  bool tls = false;
  std::string user;  // without a password, a token
  std::string password;
  bool is_announced = false;  // by a server, rather than given in a URL
};

// Reads [nats://|tls://][USER:PASSWORD@|TOKEN@]HOST[:PORT],... Throws Error, which quotes none of it.
std::vector<Address> parse_addresses(std::string_view urls);

}  // namespace xsift::nats

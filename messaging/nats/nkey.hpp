// Other clients need only the file with an NKey's seed. The C client also wants the public key.
#pragma once

#include <string>

namespace xsift::nats {

// The public key, "U...", of the user's seed, "SU...", that is on a line of this file. Throws Error.
std::string public_nkey(const std::string& seed_file);

}  // namespace xsift::nats

// What a stream answers to a message that it was asked to store.
#pragma once

#include <string>
#include <string_view>

namespace xsift::nats {

// Returns only if the message is stored. Throws Interrupted if sending it again may help, or else Error.
void check_acknowledgement(std::string_view answer, const std::string& subject);

}  // namespace xsift::nats

#include "messaging/nats/libnats.hpp"

#include <string>

#include "xsift/error.hpp"

namespace xsift::nats {

const SharedLibrary& libnats_file() {
  // The client's structures change between minor versions, and so does the name of its file.
  static const std::string kName =
      "libnats.so." + std::to_string(NATS_VERSION_MAJOR) + "." + std::to_string(NATS_VERSION_MINOR);
  static const SharedLibrary kFile(kName.c_str(), [](const std::string& cause) {
    throw Error("the NATS client does not load (" + cause + "); install libnats");
  });
  return kFile;
}

const Libnats& libnats() {
  static const Libnats kFunctions = [] {
    Libnats functions;
#define XSIFT_LOAD(name) libnats_file().load(functions.name, #name);
    XSIFT_LIBNATS_FUNCTIONS(XSIFT_LOAD)
#undef XSIFT_LOAD
    return functions;
  }();
  return kFunctions;
}

}  // namespace xsift::nats

#include "messaging/broadcast/server/edition_hash.hpp"

#include <isa-l/crc64.h>

#include <utility>

#include "base/wording.hpp"

namespace xsift::fragments {

void add_to_hash(std::uint64_t& hash, std::string_view text) {
  hash = crc64_ecma_refl(hash, reinterpret_cast<const unsigned char*>(text.data()), text.size());
}

std::uint64_t read_and_hash(engine::OnlyDocument& document, std::unique_ptr<xml::Handler> handler) {
  std::uint64_t hash = 0;
  if (!document.read(std::move(handler), [&](std::string_view bytes) { add_to_hash(hash, bytes); }))
    throw InputError("a broadcast carries one document, and the archive has several; choose one with " +
                     remedy::member());
  return hash;
}

}  // namespace xsift::fragments

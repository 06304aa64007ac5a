#include "messaging/fragments/document_reader.hpp"

#include <isa-l/crc64.h>

#include <exception>
#include <utility>

#include "engine/run.hpp"
#include "xsift/error.hpp"

namespace xsift::fragments {

void add_to_hash(std::uint64_t& hash, std::string_view text) {
  hash = crc64_ecma_refl(hash, reinterpret_cast<const unsigned char*>(text.data()), text.size());
}

DocumentReader::DocumentReader(const Query& query, Input input)
    : query_(query), notices_(query), parts_(query, std::move(input), notices_) {
  // If it finds none, then either it throws or a member has failed.
  parts_.next();
  parts_.finish();
}

std::uint64_t DocumentReader::read(std::unique_ptr<xml::Handler> handler) {
  std::uint64_t hash = 0;
  const std::unique_ptr<xml::Source> hashed = xml::function_source([&](std::span<char> space) {
    const std::size_t size = parts_.source().read(space);
    add_to_hash(hash, {space.data(), size});
    return size;
  });
  try {
    engine::Run run(query_, {.content = runtime::Content::none, .notice = notices_.about(name())},
                    [&](runtime::Results& /*results*/) { return std::move(handler); });
    while (!run.done()) run.step(*hashed);
  } catch (const Error&) {
    parts_.fail(std::current_exception());
    parts_.finish();
  }
  if (parts_.next())
    throw InputError(
        "a broadcast carries one document, and the archive has several; choose one with --member");
  parts_.finish();
  return hash;
}

}  // namespace xsift::fragments

// The hashes by which a server tells the editions of a document apart.
#pragma once

#include <cstdint>
#include <memory>
#include <string_view>

#include "engine/run/scan.hpp"

namespace xsift::fragments {

// The hash is the same however the text is divided among the calls.
void add_to_hash(std::uint64_t& hash, std::string_view text);

// Reads to the end of the input, and returns a hash of the document's bytes. Throws InputError, also for a
// second document, or LimitError.
std::uint64_t read_and_hash(engine::OnlyDocument& document, std::unique_ptr<xml::Handler> handler);

}  // namespace xsift::fragments

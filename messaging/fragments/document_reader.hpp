// Reads the one document of an input: the input itself, decompressed, or the chosen member of an archive.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "engine/notices.hpp"
#include "engine/parts.hpp"
#include "xml/handler.hpp"

namespace xsift::fragments {

// The same however its text is divided among the calls.
void add_to_hash(std::uint64_t& hash, std::string_view text);

class DocumentReader {
 public:
  // The query only carries the options, and must outlast the reader. It reads enough to find the document.
  // Throws InputError or LimitError.
  DocumentReader(const Query& query, Input input);

  // As a query's results are labelled: NAME, or NAME:MEMBER.
  [[nodiscard]] const std::string& name() const { return parts_.name(); }
  // Reads to the end of the input, and returns a hash of the document's bytes. Throws InputError, also for a
  // second document, or LimitError.
  std::uint64_t read(std::unique_ptr<xml::Handler> handler);

 private:
  const Query& query_;
  engine::Notices notices_;
  engine::Parts parts_;
};

}  // namespace xsift::fragments

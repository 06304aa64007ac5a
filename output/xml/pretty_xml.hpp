// Indents the XML of one result after another, as `fmt` indents a document.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "output/xml/indenter.hpp"
#include "xml/snippet_reader.hpp"

namespace xsift::output {

// After an exception it is of no more use.
class PrettyXml final : private xml::ContentHandler {
 public:
  explicit PrettyXml(OutputBuffer& out);

  // Any piece of a result's markup. After end_result(), all of it has been written.
  void write(std::string_view markup);
  void end_result() { indenter_->restart(); }
  // For a result that was cut off: what is held is written too.
  void abandon() {
    indenter_->abandon();
    splicer_.finish();
  }

 private:
  void start_element(const xml::Name& /*name*/, std::uint32_t depth) override {
    if (indenter_) indenter_->start_element(depth);
  }
  void end_element(std::uint32_t /*depth*/) override { indenter_->end_element(); }
  void text(std::string_view /*piece*/) override {}
  void comment(std::string_view /*content*/, std::uint32_t /*depth*/) override { indenter_->markup(); }
  void instruction(std::string_view /*target*/, std::string_view /*content*/,
                   std::uint32_t /*depth*/) override {
    indenter_->markup();
  }

  Spelling spelling_{{}};
  Splicer splicer_;
  xml::Tokenizer tokenizer_;
  std::optional<Indenter> indenter_;
};

}  // namespace xsift::output

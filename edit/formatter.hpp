// The handler of `fmt`: it shows an Indenter every tag, comment and instruction.
#pragma once

#include <optional>
#include <string>
#include <utility>

#include "edit/source/rewrite_sink.hpp"
#include "output/xml/indenter.hpp"

namespace xsift::edit {

class Formatter final : public Rewriting {
 public:
  Formatter(RewriteSink& sink, runtime::Results& results, std::string step)
      : Rewriting(sink, results), step_(std::move(step)) {}

  xml::Label classify(const xml::Name& /*name*/) override { return {}; }
  void start_input(xml::Cursor& cursor) override {
    Rewriting::start_input(cursor);
    cursor.want_everywhere(output::Indenter::kWanted);
    indenter_.emplace(step_, splicer_, cursor);
  }
  void end_input() override { spelled().finish(); }
  // The encoding changes only outside all elements.
  void start_element(const xml::Name& /*name*/, std::uint32_t depth) override {
    (depth == 1 ? spelled() : *indenter_).start_element(depth);
  }
  void end_element(std::uint32_t /*depth*/) override { indenter_->end_element(); }
  void start_text(std::uint32_t /*depth*/) override {}
  void text(std::string_view /*piece*/) override {}
  void end_text() override {}
  void comment(std::string_view /*content*/, std::uint32_t /*depth*/) override { spelled().markup(); }
  void instruction(std::string_view /*target*/, std::string_view /*content*/,
                   std::uint32_t /*depth*/) override {
    spelled().markup();
  }
  void markup(std::string_view /*bytes*/) override {}

 private:
  output::Indenter& spelled() {
    indenter_->spell_as(spelling());
    return *indenter_;
  }
  void write_decided() override { spelled().write_decided(); }
  void write_before_fault() override { spelled().abandon(); }
  [[nodiscard]] std::string reason_for_holding() const override {
    return "the input waits until it is known whether its element has text";
  }

  std::string step_;
  std::optional<output::Indenter> indenter_;
};

}  // namespace xsift::edit

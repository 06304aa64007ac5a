#include "xsift/match.hpp"

#include "engine/compiled/match_state.hpp"
#include "output/xml/result_xml.hpp"
#include "xml/events/escape.hpp"

namespace xsift {

std::string_view detail::MatchState::text() {
  if (!output::has_children(result_.kind)) return result_.content;
  if (!text_) {
    if (!reader_) reader_ = std::make_unique<xml::SnippetText>();
    text_ = reader_->text_of(xml());
  }
  return *text_;
}

std::string_view detail::MatchState::xml() {
  if (output::has_children(result_.kind) && result_.declarations.empty()) return result_.content;
  if (xml_.empty()) {
    output::render_xml(
        result_, [this](std::string_view markup) { xml_ += markup; },
        [this](std::string_view value) { xsift::xml::append_escaped_text(xml_, value); });
  }
  return xml_;
}

Kind Match::kind() const noexcept { return state_->result().kind; }
std::string_view Match::name() const noexcept {
  // In the engine, the name of a typed atom is that of its type.
  return state_->result().kind >= Kind::number ? std::string_view() : state_->result().name;
}
std::string_view Match::text() const { return state_->text(); }
std::string_view Match::xml() const { return state_->xml(); }
std::uint64_t Match::offset() const noexcept { return state_->result().offset; }
std::string_view Match::input() const noexcept { return state_->input(); }
std::size_t Match::query() const noexcept { return state_->result().query; }

}  // namespace xsift
